import type { Fishery } from "../api/client";
import { Slider } from "../controls/Slider";
import { StatisticSelect } from "../controls/StatisticSelect";
import { t } from "../language/messages";
import { type Query, update } from "../shell/address";
import { number, statisticOf } from "../shell/format";
import { MAX_WEIGHT, rank, tippingPoint } from "./ranking";
import type { Compared } from "./request";

const SHOWN = 8;

const sectorsOf = (fishery: Fishery) =>
  fishery.statistics.filter(({ key }) => /^(catch_mean_|value_mean|cpue_.+_mean$)/.test(key));

/** The statistic that stands for a sector's outcome: the address's, or else the catch of the remembered sector. */
export function outcomeOf(fishery: Fishery, query: Query, sector?: string) {
  const offered = sectorsOf(fishery);
  const own = offered.find(({ key }) => key === `catch_mean_${sector}`) ?? offered[0];
  return query.sector ?? own?.key ?? "catch_lowest";
}

interface Props {
  fishery: Fishery;
  query: Query;
  data: Compared;
  /** The sector's statistic that the rows hold. */
  outcome: string;
}

export function WhatMatters({ fishery, query, data: { rows, risk }, outcome }: Props) {
  const merits = [
    ["catch", "catch_mean", 50, t("Catch")],
    ["safety", risk, 50, t("Safety")],
    ["stability", "aav", 50, t("Stability")],
    ["sector", outcome, 0, t("A sector's outcome")],
  ] as const;
  const weights = merits.map(([name, , usual]) => {
    const asked = Number(query[`matters.${name}`] ?? usual);
    return asked >= 0 && asked <= MAX_WEIGHT ? asked : usual;
  });
  const passing = rows.filter(({ option, objectives }) => option && objectives.every(({ met }) => met));
  const unjudged = rows.flatMap(({ objectives }) => objectives).find(({ met }) => met === null);
  const abouts = merits.map(([, key]) => statisticOf(fishery, key));
  const values = passing.map(({ statistics }) =>
    abouts.map(
      ({ key, headline, better }) => (statistics[key]?.[headline] ?? 0) * (better === "lower" ? -1 : 1),
    ),
  );
  const ranked = rank(values, weights);
  const sum = weights.reduce((total, weight) => total + weight, 0);

  function tipping(merit: number) {
    if (ranked.length < 2 || !sum) return "";
    const point = tippingPoint(ranked, weights, merit);
    if (!point) return t("No setting of this alone changes the winner.");
    return t("At {weight}, {rule} wins.", { weight: point.weight, rule: passing[point.rule]?.label ?? "" });
  }

  return (
    <section aria-label={t("What matters to me")}>
      <div class="halves">
        <div>
          {merits.map(([name, , , label], merit) => (
            <Slider
              key={name}
              control={{
                label,
                help: `${abouts[merit]?.label}. ${tipping(merit)}`,
                ...{ low: 0, high: MAX_WEIGHT, step: 1, minimum: 0, maximum: MAX_WEIGHT },
              }}
              value={weights[merit] ?? 0}
              onChange={(weight) => update({ [`matters.${name}`]: String(weight) }, name)}
            />
          ))}
          {sectorsOf(fishery).length > 0 && (
            <StatisticSelect
              label={t("Sector")}
              statistics={sectorsOf(fishery)}
              value={query.sector ?? outcome}
              onChange={(key) => update({ sector: key })}
            />
          )}
        </div>
        <div>
          {!passing.length && (
            <p class="warning">
              {unjudged
                ? t(
                    "“{objective}” cannot be judged here, so no rule is ranked. Simulate its years, or for a job submit it anew.",
                    { objective: unjudged.label },
                  )
                : t("No rule here meets every objective, so none is ranked.")}
            </p>
          )}
          {!sum && <p class="warning">{t("Give something a weight.")}</p>}
          <ol class="ranking">
            {ranked.slice(0, sum && SHOWN).map(({ rule, total }) => (
              <li key={rule}>
                <meter aria-hidden="true" value={total / sum} />{" "}
                <strong>{number((100 * total) / sum)}</strong> {passing[rule]?.label}{" "}
                {passing[rule]?.objectives.some(({ close }) => close) && (
                  <span class="close">{t("It only just meets an objective.")}</span>
                )}
              </li>
            ))}
          </ol>
          <p class="help">
            {t(
              "{count, plural, one {# rule meets} other {# rules meet}} every objective. On each count the worst of them scores 0 and the best 100, however small the gap, and the scores are averaged with your weights.",
              { count: passing.length },
            )}
          </p>
        </div>
      </div>
    </section>
  );
}
