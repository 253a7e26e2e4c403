import type { Control } from "../api/client";

const MAX_VALUES = 2000;

/** The values in "0.9, 1, 1.1" or "0.8 to 1.2 by 0.1", as they are shown; or why they cannot be read. */
export function gridValues(text: string, control: Control): (number | null)[] | string {
  const words = text.trim().toLowerCase();
  const range = /^(\S+)\s+to\s+(\S+)\s+by\s+(\S+)$/.exec(words);
  if (/\d,\d/.test(words)) return "Put a space after each comma, and write decimals with a point.";
  const parts = range ? range.slice(1) : words.split(/[\s,;]+/).filter(Boolean);
  const wrong = parts.find((part) => !Number.isFinite(Number(part)) && (range || part !== "off"));
  if (wrong || !parts.length)
    return `${wrong ? `“${wrong}” is not a number. ` : ""}Write “1, 2, 5” or “1 to 5 by 2”.`;
  let values = parts.map((part) => (part === "off" ? null : Number(part)));
  if (range) {
    const [low = 0, high = 0, step = 0] = values as number[];
    const count = Math.floor((high - low) / step + 1e-9) + 1;
    if (!(step > 0 && count >= 1)) return "Go from a lower number to a higher one, by a step above zero.";
    if (count > MAX_VALUES) return `That is more than ${MAX_VALUES} values.`;
    values = Array.from({ length: count }, (_, place) => low + place * step);
  }
  const factor = control.percent && control.kind !== "share" ? 100 : 1;
  return values.map((value) => (value === null ? null : Number((value / factor).toPrecision(10))));
}
