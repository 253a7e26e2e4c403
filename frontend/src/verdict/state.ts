import type { Fishery, RuleInfo, Values, Verdict } from "../api/client";
import { everyRule } from "../controls/rules";
import { type Patch, plainName, type Query, storing, under, update } from "../shell/address";

const WHOLE = "all";

/** The baseline: as the address gives it, or else the adopted rule, or else the fishery's default. */
export const againstOf = (fishery: Fishery, query: Query) => ({
  rule: query.pin ?? fishery.baseline,
  set: query.pin ? under(query, "pin.") : {},
});

export function baselineOf(fishery: Fishery, saved: RuleInfo[], query: Query) {
  const { rule, set } = againstOf(fishery, query);
  const base = everyRule(fishery, saved).find(({ name }) => name === rule);
  return { family: base?.family, values: { ...base?.parameters, ...set } as Values };
}

export const pinning = (query: Query, choice?: { rule: string; set: Values }): Patch => ({
  ...storing(query, "pin.", choice?.set ?? {}),
  pin: choice?.rule,
});

const sectorKey = (fishery: string) => `sector ${plainName(fishery)}`;

/** A guest starts with their own sector, unless they have chosen one. */
export function suggestSector(fishery: string, fleet?: string) {
  if (fleet && !localStorage.getItem(sectorKey(fishery))) localStorage.setItem(sectorKey(fishery), fleet);
}

/** One choice of sector, which this browser remembers for each fishery. A link may name another. */
export function useSector(fishery: Fishery, query: Query) {
  const key = sectorKey(fishery.name);
  const wanted = query.for ?? localStorage.getItem(key) ?? WHOLE;
  const sector = Object.hasOwn(fishery.sectors, wanted) ? wanted : undefined;
  function choose(next?: string) {
    localStorage.setItem(key, next ?? WHOLE);
    update({ for: next ?? WHOLE });
  }
  return [sector, choose] as const;
}

/** The statistics of a short table. */
export const headlinesOf = (fishery: Fishery) => [
  "catch_mean",
  "aav",
  fishery.headline_risk,
  fishery.headline_stock,
];

/** The measures that stand under the heading, and the rest. A phone has room for three. */
export function measuresOf({ changes, risk, sector }: Verdict, narrow: boolean): [string[], string[]] {
  const closes = changes.closure_ever && changes.closure_ever.direction !== "same" ? ["closure_ever"] : [];
  const own = sector ? ["catch_bad_year", "tac_first", "value_mean"] : [];
  const first = narrow
    ? ["catch_mean", own[0] ?? "aav", risk]
    : ["catch_mean", "effort_first", ...own, "aav", risk, ...closes];
  return [first.filter((key) => key in changes), Object.keys(changes).filter((key) => !first.includes(key))];
}
