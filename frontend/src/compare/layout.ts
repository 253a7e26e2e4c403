/** The arithmetic of the screen, apart from its drawing. */

import type { Query } from "../shell/address";

/** Bars start at zero, and the longest of a column fills it. */
export function lengthsOf(values: (number | undefined)[]): number[] {
  const longest = Math.max(0, ...values.map((value) => value ?? 0));
  return values.map((value) => (longest > 0 ? Math.max(value ?? 0, 0) / longest : 0));
}

const KEYS = {
  table: /^(sort|errors|columns)$/,
  plots: /^(plot|x|y|chosen)$/,
  matters: /^(sector|matters\..+)$/,
  pair: /^pair$/,
};
export type Part = keyof typeof KEYS;

/** The folded parts that an address says something about, which must then be in sight. */
export const partsIn = (query: Query) =>
  (Object.keys(KEYS) as Part[]).filter((part) => Object.keys(query).some((key) => KEYS[part].test(key)));
