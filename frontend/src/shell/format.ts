import type { Statistic, Summary } from "../api/client";

export function number(value: number, decimals = 0): string {
  const options = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString("en", { ...options, signDisplay: "negative" }).replace("-", "−");
}

export const capital = (words: string) => words.charAt(0).toUpperCase() + words.slice(1);
export const scale = (unit: string) => (unit === "%" ? 100 : 1);
export const withUnit = (text: string, unit: string) =>
  unit === "%" ? `${text}%` : unit === "index" || !unit ? text : `${text} ${unit}`;

/** A value of a statistic, with no digit finer than its Monte Carlo error. */
export function amount(value: number, about: Statistic, summary: Summary): string {
  const finest = about.unit === "t" ? 0 : about.unit === "%" ? 1 : 2;
  const error = (summary.se ?? 0) * scale(about.unit);
  const supported = error > 0 ? -Math.floor(Math.log10(error)) : summary.max === 0 ? 0 : finest;
  const decimals = Math.min(finest, about.unit === "%" ? Math.max(supported, 0) : supported);
  const shown = value * scale(about.unit);
  const rounded = Math.round(shown * 10 ** decimals) / 10 ** decimals;
  // A risk that is small must not read as none.
  if (about.headline === "mean" && shown > 0 && rounded === 0) return `<${10 ** -decimals}`;
  if (about.headline === "mean" && shown < 100 && rounded === 100) return `>${100 - 10 ** -decimals}`;
  return number(rounded, Math.max(decimals, 0));
}

export const headline = (about: Statistic, summary: Summary) =>
  amount(summary[about.headline], about, summary);

export const interval = (about: Statistic, summary: Summary) =>
  `${amount(summary.p05, about, summary)} to ${amount(summary.p95, about, summary)}`;

/** A statistic's heading. Percentages carry their sign in each cell instead. */
export const labelOf = ({ label, unit }: Statistic) => (unit === "%" ? label : `${label} (${unit})`);

export const counted = (count: number, noun: string) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

export function duration(seconds: number): string {
  if (seconds < 90) return counted(Math.max(Math.round(seconds), 1), "second");
  return seconds < 5400 ? counted(Math.round(seconds / 60), "minute") : `${number(seconds / 3600, 1)} hours`;
}

export const roughly = (count: number) =>
  count.toLocaleString("en", { notation: "compact", compactDisplay: "long", maximumSignificantDigits: 3 });

export const when = (moment: string) =>
  new Date(moment).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
