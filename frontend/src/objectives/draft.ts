import { Failure, type Fishery, type Schemas } from "../api/client";
import { t } from "../language/messages";
import { asTyped, parseNumber, scale, statisticOf, withUnit } from "../shell/format";

export type Objective = Schemas["Objective"];

/** An objective as it is typed. */
export interface Draft {
  label: string;
  statistic: string;
  side: "at_least" | "at_most";
  bar: string;
  chance: string;
  first: string;
  last: string;
  judged: "pooled" | "worst";
}

const shown = (value: number | null | undefined, factor = 1) =>
  value === null || value === undefined ? "" : asTyped(Number((value * factor).toPrecision(10)));

export function draftOf(fishery: Fishery, objective: Objective): Draft {
  const side = (objective.at_least ?? null) === null ? "at_most" : "at_least";
  return {
    label: objective.label,
    statistic: objective.statistic,
    side,
    bar: shown(objective[side], scale(statisticOf(fishery, objective.statistic).unit)),
    chance: shown(objective.probability, 100),
    first: shown(objective.period?.[0]),
    last: shown(objective.period?.[1]),
    judged: objective.judged ?? "pooled",
  };
}

/** An end that is left blank is that of the fishery's usual projection. */
function periodOf({ first_year, years }: Fishery, draft: Draft) {
  const [first, last] = [draft.first.trim(), draft.last.trim()];
  return first || last ? [first || String(first_year), last || String(first_year + years - 1)] : undefined;
}

/** The name of an objective that has none of its own. */
export function inWords(fishery: Fishery, draft: Draft): string {
  const { label, unit } = statisticOf(fishery, draft.statistic);
  const bar = { statistic: label, bar: withUnit(draft.bar.trim() || "…", unit) };
  return [
    draft.side === "at_least" ? t("{statistic} at least {bar}", bar) : t("{statistic} at most {bar}", bar),
    draft.chance.trim() ? t("in {share}% of futures", { share: draft.chance.trim() }) : t("on average"),
    periodOf(fishery, draft) && t("over {years}", { years: periodOf(fishery, draft)?.join("–") ?? "" }),
    draft.judged === "worst" && t("on the worst model"),
  ]
    .filter(Boolean)
    .join(" ");
}

export function objectiveOf(fishery: Fishery, draft: Draft, place: number): Objective {
  function read(text: string, what: string, most = Number.POSITIVE_INFINITY) {
    const value = parseNumber(text);
    if (value !== undefined && value <= most) return value;
    const where = { number: place + 1, box: what, most };
    throw new Failure(
      value === undefined
        ? t("Objective {number}: “{box}” must be a plain number, such as 12 or 0.5", where)
        : t("Objective {number}: “{box}” must be at most {most}", where),
    );
  }
  const factor = scale(statisticOf(fishery, draft.statistic).unit);
  const [first, last] = periodOf(fishery, draft) ?? [];
  return {
    label: draft.label.trim() || inWords(fishery, draft),
    statistic: draft.statistic,
    [draft.side]: Number((read(draft.bar, t("Threshold")) / factor).toPrecision(12)),
    probability: draft.chance.trim() ? read(draft.chance, t("Share of futures"), 100) / 100 : null,
    period: first && last ? [read(first, t("First year")), read(last, t("Last year"))] : null,
    judged: draft.judged,
  };
}
