import type { Fishery } from "../api/client";
import type { Patch, Query } from "../shell/address";

type WhatIf = Fishery["what_ifs"][number];

/** A what-if is only some assumptions in the address. Prices are the user's own figures, and no part of one. */
const keysIn = (query: Query) =>
  Object.keys(query).filter((key) => key.startsWith("assume.") && !key.startsWith("assume.price."));

/** A patch that leaves only this what-if, or none, on top of the assumptions that a meeting has fixed. */
export function assuming(query: Query, fixed: Query, whatIf?: WhatIf): Patch {
  return Object.fromEntries([
    ...keysIn(query).map((key) => [key, undefined]),
    ...keysIn(fixed).map((key) => [key, fixed[key]]),
    ...Object.entries(whatIf?.assumptions ?? {}).map(([key, value]) => [`assume.${key}`, String(value)]),
  ]);
}

/** "off" with nothing changed, and "custom" for changes that are not exactly one of the what-ifs. */
export function whatIfIn(whatIfs: WhatIf[], query: Query, fixed: Query = {}): WhatIf | "off" | "custom" {
  const holds = (whatIf?: WhatIf) =>
    Object.entries(assuming(query, fixed, whatIf)).every(
      ([key, text]) => query[key] === text || Number(query[key]) === Number(text),
    );
  return holds() ? "off" : (whatIfs.find(holds) ?? "custom");
}
