import type { Control, Fishery, RuleInfo, Values } from "../api/client";
import { everyRule } from "../controls/RuleSelect";
import { type Patch, type Query, storing, under, without } from "../shell/address";

/** A rule as the address gives it: a named rule, and changes to it. */
export interface Chosen {
  choice: { rule: string; set: Values };
  /** Missing if the address names a rule that does not exist. */
  base?: RuleInfo;
  controls: Control[];
  values: Values;
}

export function chosenRule(fishery: Fishery, saved: RuleInfo[], query: Query): Chosen {
  const rule = query.rule ?? fishery.default_rule;
  const set = under(query, "set.");
  const base = everyRule(fishery, saved).find(({ name }) => name === rule);
  const controls = fishery.families[base?.family ?? ""]?.controls ?? [];
  return { choice: { rule, set }, base, controls, values: { ...base?.parameters, ...set } };
}

export const pinnedRule = (query: Query) =>
  query.pin ? { rule: query.pin, set: under(query, "pin.") } : undefined;

export const choosing = (query: Query, rule: string | undefined): Patch => ({
  ...without(query, "set."),
  rule,
});

export const pinning = (query: Query, choice?: Chosen["choice"]): Patch => ({
  ...storing(query, "pin.", choice?.set ?? {}),
  pin: choice?.rule,
});
