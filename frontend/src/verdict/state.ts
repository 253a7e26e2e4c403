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

const moved = ({ changes }: Verdict, key: string) => (changes[key]?.direction ?? "same") !== "same";

const split = ({ changes }: Verdict, first: string[]): [string[], string[]] => [
  first.filter((key) => key in changes),
  Object.keys(changes).filter((key) => !first.includes(key)),
];

/**
 * The measures that stand under the heading, and the rest. A phone has room for three, so a sector's bad year
 * gives way to the swings when the heading speaks of them.
 */
export function measuresOf(verdict: Verdict, narrow: boolean) {
  const { risk, sector } = verdict;
  if (narrow)
    return split(verdict, ["catch_mean", sector && !moved(verdict, "aav") ? "catch_bad_year" : "aav", risk]);
  const own = sector ? ["catch_bad_year", "tac_first", "value_mean"] : [];
  const closes = moved(verdict, "closure_ever") ? ["closure_ever"] : [];
  return split(verdict, ["catch_mean", "effort_first", ...own, "aav", risk, ...closes]);
}

/** A meeting's card can grow, and so has every figure that its heading speaks of. */
export function cardMeasuresOf(verdict: Verdict) {
  const ifMoved = (key: string) => (moved(verdict, key) ? [key] : []);
  const steadiness = verdict.sector ? ["catch_bad_year", ...ifMoved("aav")] : ["aav"];
  return split(verdict, ["catch_mean", ...steadiness, verdict.risk, ...ifMoved("closure_ever")]);
}
