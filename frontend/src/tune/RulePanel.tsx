import type { Control, Fishery, RuleInfo, Values } from "../api/client";
import { Controls } from "../controls/Controls";
import { Fold } from "../controls/Fold";
import { AssumptionsFold } from "../controls/FuturesControls";
import { RuleSelect } from "../controls/RuleSelect";
import { changes, GROUPS } from "../controls/values";
import { type Query, storing, update } from "../shell/address";
import { type Chosen, choosing } from "./state";

interface Props {
  fishery: Fishery;
  saved: RuleInfo[];
  query: Query;
  chosen: Chosen;
}

export function RulePanel({ fishery, saved, query, chosen }: Props) {
  const { base, controls, values, choice } = chosen;

  // Weights on indices that the chosen rule does not mention wait under "Rule details".
  const groupOf = ({ kind, key, group }: Control) =>
    kind === "share" && base?.parameters[key] === undefined ? "details" : group;
  const inGroup = (group: string) => controls.filter((control) => groupOf(control) === group);
  const onChange = (moved: Values, key: string) =>
    update(storing(query, "set.", changes(controls, base?.parameters ?? {}, { ...values, ...moved })), key);
  const inputs = (some: Control[]) => (
    <Controls controls={some} all={controls} values={values} onChange={onChange} />
  );
  const switchedOn = (group: string) => {
    const count = inGroup(group).filter(
      ({ key, when_on }) =>
        (when_on !== null && values[key] !== null) || (key.startsWith("lags.") && values[key]),
    ).length;
    return count ? `${count} on` : "off";
  };
  const weights = inGroup("main").filter(({ kind }) => kind === "share");

  return (
    <div class="rule-controls">
      <div class="control">
        <div class="line">
          <label for="rule">Rule</label>
          {Object.keys(choice.set).length > 0 && (
            <button type="button" class="link" onClick={() => update(choosing(query, query.rule))}>
              Undo my changes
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
      </div>
      {weights.length > 0 && (
        <fieldset>
          <legend>Weight on each index</legend>
          {inputs(weights)}
        </fieldset>
      )}
      {inputs(inGroup("main").filter(({ kind }) => kind !== "share"))}
      {inGroup("details").length > 0 && (
        <Fold
          title={GROUPS.details}
          note={inGroup("details").some(({ key }) => key in choice.set) ? "changed" : ""}
        >
          {inputs(inGroup("details"))}
        </Fold>
      )}
      <Fold title={GROUPS.limits} note={switchedOn("limits")}>
        {inputs(inGroup("limits"))}
      </Fold>
      <Fold title={GROUPS.trigger} note={switchedOn("trigger")}>
        {inputs(inGroup("trigger"))}
      </Fold>
      <Fold title={GROUPS.timing} note={switchedOn("timing")}>
        {inputs(inGroup("timing"))}
      </Fold>
      <Fold title={GROUPS.exceptions} note={switchedOn("exceptions")}>
        {inputs(inGroup("exceptions"))}
      </Fold>
      <AssumptionsFold fishery={fishery} query={query} />
    </div>
  );
}
