import type { Fishery, Statistic, Summary } from "../api/client";
import { locale, t } from "../language/messages";

const formats = new Map<string, Intl.NumberFormat>();

/** As `toLocaleString`, which makes its format anew each time, and is too slow for that at each move of a slider. */
function formatted(value: number, options: Intl.NumberFormatOptions): string {
  const key = JSON.stringify([locale(), options]);
  if (!formats.has(key)) formats.set(key, new Intl.NumberFormat(locale(), options));
  return (formats.get(key) as Intl.NumberFormat).format(value);
}

export function number(value: number, decimals = 0): string {
  const options = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return formatted(value, { ...options, signDisplay: "negative" }).replace("-", "−");
}

export const capital = (words: string) => words.charAt(0).toUpperCase() + words.slice(1);
export const scale = (unit: string) => (unit === "%" ? 100 : 1);
export const withUnit = (text: string, unit: string) =>
  unit === "%" ? t("{number}%", { number: text }) : unit === "index" || !unit ? text : `${text} ${unit}`;

/** A value of a statistic, with no digit finer than its Monte Carlo error. */
export function amount(value: number, about: Statistic, summary: Summary): string {
  const finest = about.unit === "t" ? 0 : about.unit === "%" ? 1 : 2;
  const error = (summary.se ?? 0) * scale(about.unit);
  const supported = error > 0 ? -Math.floor(Math.log10(error)) : summary.max === 0 ? 0 : finest;
  const decimals = Math.min(finest, about.unit === "%" ? Math.max(supported, 0) : supported);
  const shown = value * scale(about.unit);
  const rounded = Math.round(shown * 10 ** decimals) / 10 ** decimals;
  // A risk that is small must not read as none.
  if (about.headline === "mean" && shown > 0 && rounded === 0) return `<${number(10 ** -decimals, decimals)}`;
  if (about.headline === "mean" && shown < 100 && rounded === 100)
    return `>${number(100 - 10 ** -decimals, decimals)}`;
  return number(rounded, Math.max(decimals, 0));
}

export const headline = (about: Statistic, summary: Summary) =>
  amount(summary[about.headline], about, summary);

export const interval = (about: Statistic, summary: Summary) =>
  t("{low} to {high}", {
    low: amount(summary.p05, about, summary),
    high: amount(summary.p95, about, summary),
  });

/** A statistic's heading. Percentages carry their sign in each cell instead. */
export const labelOf = ({ label, unit }: Statistic) => (unit === "%" ? label : `${label} (${unit})`);

export const counted = (count: number, noun: string) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

export function duration(seconds: number): string {
  if (seconds < 90) return counted(Math.max(Math.round(seconds), 1), "second");
  return seconds < 5400 ? counted(Math.round(seconds / 60), "minute") : `${number(seconds / 3600, 1)} hours`;
}

export const roughly = (count: number) =>
  count.toLocaleString(locale(), {
    notation: "compact",
    compactDisplay: "long",
    maximumSignificantDigits: 3,
  });

export const when = (moment: string) =>
  new Date(moment).toLocaleString(locale(), { dateStyle: "medium", timeStyle: "short" });

export const statisticOf = (fishery: Fishery, key: string) =>
  fishery.statistics.find((about) => about.key === key) as Statistic;

/** A number as it would be typed: every digit, and no grouping. */
export const asTyped = (value: number) =>
  formatted(value, { useGrouping: false, maximumSignificantDigits: 15 });

/**
 * A typed number, with the language's own decimal mark or a point. Nothing if it is no plain number, or if its mark
 * may as well group thousands in this language, as in Spanish "1.500".
 */
export function parseNumber(text: string): number | undefined {
  const written = text.trim().replace("−", "-");
  const [grouping, decimal] = (11_111.5).toLocaleString(locale()).replace(/\d/g, "");
  if (grouping === "." && /^[+-]?[1-9]\d{0,2}\.\d{3}$/.test(written)) return undefined;
  const plain = written.replace(decimal as string, ".");
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i.test(plain) ? Number(plain) : undefined;
}
