import { useState } from "preact/hooks";
import { answer, api, Failure, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { useLatest } from "../api/useLatest";
import { Fold } from "../controls/Fold";
import { AssumptionControls, FuturesControls, futuresOf } from "../controls/FuturesControls";
import { ruleLists } from "../controls/rules";
import { under, update } from "../shell/address";
import { counted, duration, number, roughly } from "../shell/format";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { GridEditor, gridOf } from "./GridEditor";

export function NewJob({ fishery, saved, query, onSubmitted }: ScreenProps & { onSubmitted: () => void }) {
  const [name, setName] = useState("");
  const submitting = useAction();
  const lists = ruleLists(fishery, saved).filter(
    ([, [first]]) => first && !Object.hasOwn(fishery.families, first.name),
  );
  const known = lists.flatMap(([, rules]) => rules.map((rule) => rule.name));
  const usual = saved.length ? saved.map((rule) => rule.name) : [fishery.default_rule];
  const wanted = query.rules?.split(",") ?? [...usual, "current-tac"];
  const ticked = known.filter((rule) => wanted.includes(rule));
  const tick = (names: string[], on: boolean) =>
    update({ rules: known.filter((rule) => (names.includes(rule) ? on : ticked.includes(rule))).join() });

  const { rule, axes, controls } = gridOf({ fishery, saved, query });
  const rules: Schemas["GridChoice"][] = ticked.map((name) => ({ rule: name }));
  if (axes.length) {
    const grid = Object.fromEntries(axes.map(({ control, values }) => [control.key, values as unknown[]]));
    rules.unshift({ rule, grid });
  }
  const unreadable = axes.some(({ values }) => typeof values === "string");
  const body = { ...futuresOf(fishery, query), rules };
  const size = useLatest(body, async (asked) => {
    if (unreadable) throw new Failure("Mend the grid's values");
    if (!asked.rules.length) throw new Failure("Tick at least one rule, or vary a setting");
    return answer(api.POST("/api/v1/jobs/size", { body: asked }));
  });

  const submit = () =>
    submitting.run(async () => {
      await answer(api.POST("/api/v1/jobs", { body: { ...body, name: name.trim() || null } }));
      setName("");
      onSubmitted();
    });

  return (
    <section class="panel" aria-label="A new job">
      <div class="rule-controls">
        <h2>A new job</h2>
        {lists.map(([label, some]) => {
          const names = some.map((rule) => rule.name);
          const count = names.filter((rule) => ticked.includes(rule)).length;
          return (
            <Fold key={label} title={label} note={`${count} of ${names.length}`}>
              <button type="button" class="quiet" onClick={() => tick(names, count < names.length)}>
                {count < names.length ? "Tick all" : "Tick none"}
              </button>
              {some.map((rule) => (
                <label key={rule.name} class="tick" title={rule.description}>
                  <input
                    type="checkbox"
                    checked={ticked.includes(rule.name)}
                    onChange={(event) => tick([rule.name], event.currentTarget.checked)}
                  />
                  {rule.label}
                </label>
              ))}
            </Fold>
          );
        })}
        <GridEditor fishery={fishery} saved={saved} query={query} />
        <FuturesControls fishery={fishery} query={query} job />
        <Fold title="Assumptions" note={Object.keys(under(query, "assume.")).length ? "changed" : ""}>
          <AssumptionControls fishery={fishery} query={query} />
        </Fold>
      </div>
      <div class="keep submit">
        <Notice
          failure={size.failure ?? submitting.failure}
          controls={[...controls, ...fishery.assumption_controls]}
        />
        {size.data && !size.failure && (
          <p role="status">
            <strong>
              {counted(size.data.rules, "rule")} × {counted(size.data.futures, "future")}
            </strong>
            : {roughly(size.data.replicate_years)} simulated years, about{" "}
            {number(Math.ceil(size.data.megabytes))} MB to store
            {size.data.worker_seconds !== null && `, and ${duration(size.data.worker_seconds)} for one core`}.
          </p>
        )}
        <input
          aria-label="Name of the job"
          placeholder="Name (optional)"
          maxLength={80}
          value={name}
          onInput={(event) => setName(event.currentTarget.value)}
        />
        <button
          type="button"
          class="primary"
          disabled={Boolean(size.failure) || submitting.busy}
          onClick={submit}
        >
          Submit
        </button>
      </div>
    </section>
  );
}
