import type { Fishery, Schemas } from "../api/client";
import { futuresOf } from "../controls/FuturesControls";
import { everyRule } from "../controls/rules";
import { changes } from "../controls/values";
import { type Query, storing } from "../shell/address";
import { toScreen } from "../shell/Link";
import { againstOf } from "../verdict/state";

export type Compared = Omit<Schemas["Compared"], "pair"> & { pair: number[] | null };
export type Row = Schemas["Row"];
export type Source = ReturnType<typeof sourceOf>;

/** Which rules are compared, against what, and for whom. Every part of the screen asks with it. */
export function sourceOf(fishery: Fishery, query: Query, meeting?: number, sector?: string) {
  const rules = query.job
    ? { fishery: fishery.name, job: Number(query.job) }
    : { ...futuresOf(fishery, query), meeting };
  return { ...rules, om: query.view, against: againstOf(fishery, query), sector };
}

/** The Tune screen with these exact parameters, starting from a rule of the same family. */
export function toTune(fishery: Fishery, query: Query, row: Pick<Row, "name" | "family" | "parameters">) {
  const named = everyRule(fishery, []).find(({ name, family }) => name === row.name && family === row.family);
  const base = named ?? fishery.families[row.family]?.defaults;
  const set = changes(
    fishery.families[row.family]?.controls ?? [],
    base?.parameters ?? {},
    row.parameters as never,
  );
  return toScreen(query, "tune", { rule: base?.name, ...storing(query, "set.", set) });
}

/** The part of an address that makes Tune show the same numbers as a result on these futures. */
export const onFutures = (query: Query, { oms, assumptions, ...sizes }: Schemas["FuturesInfo"]) => ({
  ...storing(query, "assume.", assumptions),
  oms: oms.join(),
  replicates: String(sizes.replicates),
  years: String(sizes.years),
  seed: String(sizes.seed),
});
