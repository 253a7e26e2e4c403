import { answer, api, type Control } from "../api/client";
import { useAction } from "../api/useAction";
import { Fold } from "../controls/Fold";
import { AssumptionsFold, futuresOf } from "../controls/FuturesControls";
import { RuleSelect } from "../controls/RuleSelect";
import { StatisticSelect } from "../controls/StatisticSelect";
import { factorOf, grouped, nameOf } from "../controls/values";
import { EditObjectives, useObjectives } from "../objectives/EditObjectives";
import { update, without } from "../shell/address";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { choosing, chosenRule } from "../tune/state";
import { formOf, GOALS, planOf, WEIGHTS } from "./plan";

const toggled = (keys: string[], key: string) =>
  (keys.includes(key) ? keys.filter((other) => other !== key) : [...keys, key]).join();

export function NewSearch({ fishery, saved, query }: ScreenProps) {
  const chosen = chosenRule(fishery, saved, query);
  const form = formOf(fishery, query, chosen);
  const { goal, single, varied, about } = form;
  const objectives = useObjectives(fishery);
  const starting = useAction();
  const start = () =>
    starting.run(async () => {
      const body = { ...futuresOf(fishery, query), ...chosen.choice, search: planOf(form, query) };
      update({ search: String((await answer(api.POST("/api/v1/searches", { body }))).id) });
    });

  const box = (key: string, label: string, placeholder: string | number = "") => (
    <input
      class="number"
      inputMode="decimal"
      aria-label={label}
      placeholder={typeof placeholder === "number" ? String(Number(placeholder.toPrecision(8))) : placeholder}
      value={query[`find.${key}`] ?? ""}
      onInput={(event) => update({ [`find.${key}`]: event.currentTarget.value || undefined }, key)}
    />
  );
  const tick = (key: string, label: string) => (
    <label class="tick">
      <input
        type={single ? "radio" : "checkbox"}
        name="varied"
        checked={varied.includes(key)}
        onChange={() => update({ "find.vary": single ? key : toggled(varied, key) })}
      />
      {label}
    </label>
  );
  const setting = (control: Control) => (
    <div key={control.key}>
      {tick(control.key, nameOf(control))}
      {varied.includes(control.key) && (
        <span class="pair ends">
          from {box(`low.${control.key}`, `${nameOf(control)}, from`, control.low * factorOf(control))}
          to {box(`high.${control.key}`, `${nameOf(control)}, to`, control.high * factorOf(control))}
          {control.percent ? "%" : control.unit}
        </span>
      )}
    </div>
  );
  const [main, ...further] = grouped(form.numbers);
  const offered = fishery.statistics.filter(({ key, better }) =>
    goal === "target" ? true : goal === "best" ? better !== "neither" : key.startsWith("risk_"),
  );

  return (
    <section class="panel" aria-label="A new search">
      <div class="rule-controls">
        <div class="control">
          <label for="goal">Search</label>
          <select
            id="goal"
            value={goal}
            onChange={(event) => update({ ...without(query, "find."), goal: event.currentTarget.value })}
          >
            {Object.entries(GOALS).map(([key, { title }]) => (
              <option key={key} value={key}>
                {title}
              </option>
            ))}
          </select>
          <p class="help">{GOALS[goal].help}</p>
        </div>
        <div class="control">
          <label for="rule">Start from</label>
          <RuleSelect
            fishery={fishery}
            saved={saved}
            id="rule"
            value={chosen.choice.rule}
            onChange={(rule) => update({ ...choosing(query, rule), "find.vary": undefined })}
          />
          {Object.keys(chosen.choice.set).length > 0 && <p class="help">With your changes from Tune.</p>}
        </div>
        <div class="control">
          <StatisticSelect
            label={GOALS[goal].asks}
            statistics={offered}
            value={about.key}
            onChange={(key) => update({ "find.statistic": key, "find.value": undefined })}
          />
        </div>
        <div class="control pair">
          {single ? `Target for its ${about.headline}` : "Candidates"}
          {single
            ? box("value", "Target", goal === "worth" ? "as now" : "")
            : box("candidates", "Candidates", 2000)}
          {single && about.unit}
        </div>
        {goal === "worth" && (
          <fieldset>
            <legend>Do without</legend>
            {!form.used.length && <p class="help">This rule weighs no index. Choose another.</p>}
            {form.used.map(({ name, label }) => (
              <label key={name} class="tick">
                <input
                  type="checkbox"
                  checked={form.indices.includes(name)}
                  onChange={() => update({ "find.indices": toggled(form.indices, name) })}
                />
                {label}
              </label>
            ))}
            <span class="pair">or keep it, {box("noisier", "Times as noisy")} times as noisy</span>
          </fieldset>
        )}
        <fieldset>
          <legend>{single ? "The setting to solve for" : "The settings to vary"}</legend>
          {form.weighted && tick(WEIGHTS, "The weights, in every split")}
          {main?.some.map(setting)}
        </fieldset>
        {further.map(({ title, some }) => (
          <Fold key={title} title={title} note={some.some(({ key }) => varied.includes(key)) ? "varied" : ""}>
            {some.map(setting)}
          </Fold>
        ))}
        <Fold title="Objectives" note={String(objectives.data?.objectives.length ?? "")}>
          {objectives.data?.objectives.map(({ label }) => (
            <p key={label}>{label}</p>
          ))}
          <EditObjectives fishery={fishery} onSaved={objectives.reload} />
        </Fold>
        <AssumptionsFold fishery={fishery} query={query} />
      </div>
      <div class="keep submit">
        <Notice failure={starting.failure} controls={[...chosen.controls, ...fishery.assumption_controls]} />
        <button type="button" class="primary" disabled={starting.busy} onClick={start}>
          Start the search
        </button>
      </div>
    </section>
  );
}
