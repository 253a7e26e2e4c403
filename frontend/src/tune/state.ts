import type { Control, Fishery, RuleInfo, Values } from "../api/client";
import { everyRule } from "../controls/rules";
import { type Patch, type Query, storing, under } from "../shell/address";

/** A rule as the address gives it: a named rule, and changes to it. */
export interface Chosen {
  choice: { rule: string; set: Values };
  /** Missing if the address names a rule that does not exist. */
  base?: RuleInfo;
  controls: Control[];
  values: Values;
}

/** With nothing in the address, it is the baseline. Changes with no rule are to the default, as older links mean them. */
export function chosenRule(fishery: Fishery, saved: RuleInfo[], query: Query): Chosen {
  const set = under(query, "set.");
  const rule = query.rule ?? (Object.keys(set).length ? fishery.default_rule : fishery.baseline);
  const base = everyRule(fishery, saved).find(({ name }) => name === rule);
  const controls = fishery.families[base?.family ?? ""]?.controls ?? [];
  return { choice: { rule, set }, base, controls, values: { ...base?.parameters, ...set } };
}

export const choosing = (query: Query, rule: string | undefined, set: Values = {}): Patch => ({
  ...storing(query, "set.", set),
  rule,
});
