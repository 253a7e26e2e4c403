import type { Control, Schemas, Values } from "../api/client";
import { Controls } from "../controls/Controls";
import { Fold } from "../controls/Fold";
import { AssumptionsFold, futuresChanged } from "../controls/FuturesControls";
import { RuleSelect } from "../controls/RuleSelect";
import { changes, GROUPS } from "../controls/values";
import { msg, t } from "../language/messages";
import { update } from "../shell/address";
import type { ScreenProps } from "../shell/screen";
import { baselineOf } from "../verdict/state";
import { type Chosen, choosing } from "./state";

const TOPICS = {
  amount: msg("How much to catch (the TAC)"),
  weights: msg("How much say each source has"),
  reaction: msg("How it reacts"),
  other: msg("Other settings"),
};
const FEW = 6;
const FOLDED = ["details", "limits", "sectors", "trigger", "timing", "exceptions"] as const;

interface Props extends ScreenProps {
  chosen: Chosen;
  /** What each topic's sliders mostly change. */
  effects: Schemas["CloudInfo"]["effects"];
  buildsUp?: Record<string, string>;
}

export function RulePanel({ fishery, saved, query, chosen, effects, buildsUp }: Props) {
  const { base, controls, values, choice } = chosen;
  const baseline = baselineOf(fishery, saved, query);
  const changed = Object.keys(choice.set).length > 0;
  const setsEffort = "effort" in values || values.base === "effort";

  // A weight on an index that the rule does not mention, or on its only one, waits under "Rule details".
  const mentioned = controls.filter(
    ({ kind, key }) => kind === "share" && base?.parameters[key] !== undefined,
  );
  const groupOf = (control: Control) =>
    control.kind === "share" && (mentioned.length < 2 || !mentioned.includes(control))
      ? "details"
      : control.group;
  const inGroup = (group: string) => controls.filter((control) => groupOf(control) === group);
  const onChange = (moved: Values, key: string) =>
    update(
      choosing(query, choice.rule, changes(controls, base?.parameters ?? {}, { ...values, ...moved })),
      key,
    );
  const inputs = (some: Control[]) => (
    <Controls
      controls={some}
      all={controls}
      values={values}
      baseline={baseline.family === base?.family ? baseline.values : undefined}
      notes={buildsUp}
      onChange={onChange}
    />
  );
  function noteOf(some: Control[]) {
    if (some.some(({ key }) => key in choice.set)) return t("changed");
    const count = some.filter(
      ({ key, when_on }) =>
        (when_on !== null && (values[key] ?? null) !== null) || (key.startsWith("lags.") && values[key]),
    ).length;
    return count ? t("{count} on", { count }) : "";
  }
  const hidden =
    FOLDED.flatMap(inGroup).some(({ key }) => key in choice.set) || futuresChanged(fishery, query);

  return (
    <div class={inGroup("main").length > FEW ? "rule-controls many" : "rule-controls"}>
      <div class="control rule">
        <div class="line">
          <label for="rule">{changed ? t("Your rule, changed from") : t("Your rule")}</label>
          {changed && (
            <button type="button" class="link" onClick={() => update(choosing(query, choice.rule))}>
              {t("Reset")}
            </button>
          )}
        </div>
        <RuleSelect
          fishery={fishery}
          saved={saved}
          id="rule"
          value={choice.rule}
          onChange={(rule) => update(choosing(query, rule))}
        />
        {base?.about && <p class="help">{base.about}</p>}
      </div>
      {Object.entries(TOPICS).map(([topic, title]) => {
        const some = inGroup("main").filter((control) => control.topic === topic);
        return (
          some.length > 0 && (
            <fieldset key={topic} class="topic" data-topic={topic}>
              <legend>
                {topic === "amount" && setsEffort ? t("How much to fish (the effort)") : t(title)}
              </legend>
              <p class="effect">{effects[topic as keyof typeof TOPICS]}</p>
              {inputs(some)}
            </fieldset>
          )
        );
      })}
      <Fold title={t("More settings")} note={hidden ? t("changed") : ""}>
        {FOLDED.filter((group) => inGroup(group).length).map((group) => (
          <Fold key={group} title={t(GROUPS[group])} note={noteOf(inGroup(group))}>
            {inputs(inGroup(group))}
          </Fold>
        ))}
        <AssumptionsFold fishery={fishery} query={query} />
      </Fold>
    </div>
  );
}
