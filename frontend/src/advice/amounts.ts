import { locale, t } from "../language/messages";

export const tonnes = (value: number) =>
  t("{amount} t", { amount: value.toLocaleString(locale(), { maximumFractionDigits: 2 }) });

interface Amounts {
  tac: number | null;
  effort?: number | null;
}

export const setsEffort = ({ effort }: Amounts) => typeof effort === "number";

/** What a rule sets, times any factor: an effort limit, or else a TAC. */
export const amountOf = ({ tac, effort }: Amounts, factor = 1) =>
  typeof effort === "number" ? stepValue(100 * effort * factor, "%") : tonnes((tac ?? 0) * factor);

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
