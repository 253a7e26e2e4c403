import type { Fishery, Schemas } from "../api/client";
import { Slider } from "../controls/Slider";
import { StatisticSelect } from "../controls/StatisticSelect";
import { type Query, update } from "../shell/address";
import { number, statisticOf } from "../shell/format";
import { MOST_WEIGHT, rank, tippingPoint } from "./ranking";

const SHOWN = 8;

const sectorsOf = (fishery: Fishery) =>
  fishery.statistics.filter(({ key }) => /^(catch_mean_|value_mean|cpue_.+_mean$)/.test(key));

export const sectorOf = (fishery: Fishery, query: Query) =>
  query.sector ?? sectorsOf(fishery)[0]?.key ?? "catch_lowest";

interface Props {
  fishery: Fishery;
  query: Query;
  rows: Schemas["Row"][];
  /** The sector's statistic that `rows` hold. */
  sector: string;
}

export function WhatMatters({ fishery, query, rows, sector }: Props) {
  const merits = [
    ["catch", "catch_mean", 50],
    ["safety", "risk_limit_ever", 50],
    ["stability", "aav", 50],
    ["sector", sector, 0],
  ] as const;
  const weights = merits.map(([name, , usual]) => {
    const asked = Number(query[`matters.${name}`] ?? usual);
    return asked >= 0 && asked <= MOST_WEIGHT ? asked : usual;
  });
  const passing = rows.filter(
    ({ role, error, objectives }) => role !== "reference" && !error && objectives.every(({ met }) => met),
  );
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
    if (!point) return "No setting of this alone changes the winner.";
    return `At ${point.weight}, ${passing[point.rule]?.label} wins.`;
  }

  return (
    <section class="card" aria-label="What matters to me">
      <h2>What matters to me</h2>
      <div class="halves">
        <div>
          {merits.map(([name], merit) => (
            <Slider
              key={name}
              control={{
                label: name === "sector" ? "A sector's outcome" : name,
                help: `${abouts[merit]?.label}. ${tipping(merit)}`,
                ...{ low: 0, high: MOST_WEIGHT, step: 1, minimum: 0, maximum: MOST_WEIGHT },
              }}
              value={weights[merit] ?? 0}
              onChange={(weight) => update({ [`matters.${name}`]: String(weight) }, name)}
            />
          ))}
          {sectorsOf(fishery).length > 0 && (
            <StatisticSelect
              label="Sector"
              statistics={sectorsOf(fishery)}
              value={sectorOf(fishery, query)}
              onChange={(key) => update({ sector: key })}
            />
          )}
        </div>
        <div>
          {!passing.length && (
            <p class="warning">
              {unjudged
                ? `“${unjudged.label}” cannot be judged here, so no rule is ranked. Simulate its years, or for a job submit it anew.`
                : "Apart from the reference rules, none here meets every objective, so none is ranked."}
            </p>
          )}
          {!sum && <p class="warning">Give something a weight.</p>}
          <ol class="ranking">
            {ranked.slice(0, sum && SHOWN).map(({ rule, total }) => (
              <li key={rule}>
                <meter aria-hidden="true" value={total / sum} />{" "}
                <strong>{number((100 * total) / sum)}</strong> {passing[rule]?.label}
                {passing[rule]?.objectives.some(({ close }) => close) && (
                  <span class="close"> ≈ its pass is too close to call</span>
                )}
              </li>
            ))}
          </ol>
          <p class="help">
            Rules that meet every objective: {passing.length}; reference rules are left out. On each count the
            worst of them scores 0 and the best 100, however small the gap, and the scores are averaged with
            your weights.
          </p>
        </div>
      </div>
    </section>
  );
}
