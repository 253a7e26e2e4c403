import { locale, t } from "../language/messages";

export const tonnes = (value: number) =>
  t("{amount} t", { amount: value.toLocaleString(locale(), { maximumFractionDigits: 2 }) });

/** A line of the working, to four figures. */
export function stepValue(value: number | null, unit: string) {
  if (value === null) return t("none");
  if (unit === "t") return tonnes(value);
  const percent = unit.startsWith("%");
  const shown = (percent ? value / 100 : value)
    .toLocaleString(locale(), { maximumSignificantDigits: 4, style: percent ? "percent" : "decimal" })
    .replace("-", "−");
  return percent ? shown + unit.slice(1) : unit === "index" ? shown : `${shown} ${unit}`.trim();
}
