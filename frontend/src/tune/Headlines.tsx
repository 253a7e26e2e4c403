import type { Evaluation, Fishery, Statistic, Summary } from "../api/client";
import { amount, headline, inHundred, interval, number, scale, withUnit } from "../shell/format";

export const HEADLINES = ["catch_mean", "risk_limit_final", "aav", "ssb_final_over_k"];

export const statisticOf = (fishery: Fishery, key: string) =>
  fishery.statistics.find((about) => about.key === key) as Statistic;

function Change({ about, now, pinned }: { about: Statistic; now: Summary; pinned: Summary }) {
  const decimals = about.unit === "t" ? 0 : 1;
  const change = Number(
    ((now[about.headline] - pinned[about.headline]) * scale(about.unit)).toFixed(decimals),
  );
  if (change === 0) return <p class="change">Same as the pinned rule</p>;
  const better = change > 0 === (about.better === "higher");
  const unit = about.unit === "%" ? "points" : about.unit;
  return (
    <p class={better ? "change good" : "change bad"}>
      {change > 0 ? "▲" : "▼"} {number(Math.abs(change), decimals)} {unit} on pinned:{" "}
      {better ? "better" : "worse"}
    </p>
  );
}

export function Headlines({ fishery, result }: { fishery: Fishery; result: Evaluation }) {
  const of = (key: string) => [statisticOf(fishery, key), result.statistics[key] as Summary] as const;
  const pinned = result.others.find(({ role }) => role === "pinned");
  const risk = of("risk_limit_final")[1].mean;
  const stock = of("ssb_final_over_k")[1];
  const whole = (fraction: number) => number(100 * fraction);
  const tiles = [
    [
      "Average catch",
      headline(...of("catch_mean")),
      "t a year",
      `${interval(...of("catch_mean"))} t in 9 of 10 futures`,
    ],
    [
      "Risk of ending below the limit",
      inHundred(risk),
      "in 100 futures",
      `Below it at least once: ${inHundred(of("risk_limit_ever")[1].mean)} in 100`,
    ],
    [
      "Catch swings (AAV)",
      withUnit(headline(...of("aav")), "%"),
      "a year",
      `About ${amount(of("catch_change_mean")[1].median, ...of("catch_change_mean"))} t up or down each year`,
    ],
    [
      `Spawning stock in ${result.last_year}`,
      `${whole(stock.median)}%`,
      "of unfished",
      `${whole(stock.p05)}% to ${whole(stock.p95)}% in 9 of 10 futures`,
    ],
  ];
  return (
    <section class="headlines" aria-label="Headline results">
      {tiles.map(([title, value, unit, detail], place) => {
        const key = HEADLINES[place] as string;
        const [about, now] = of(key);
        return (
          <div class="tile" key={key} data-statistic={key} title={about.sentence}>
            <h2>{title}</h2>
            <p class="value">
              <strong>{value}</strong> {unit}
            </p>
            <p class="help">{detail}</p>
            {pinned && <Change about={about} now={now} pinned={pinned.statistics[key] as Summary} />}
          </div>
        );
      })}
    </section>
  );
}

export function Objectives({ result }: { result: Evaluation }) {
  return (
    <ul class="objectives" aria-label="Objectives">
      {result.objectives.map(({ label, met }) => (
        <li key={label}>
          <strong class={met ? "good" : "bad"}>{met ? "✓ Met" : "✗ Not met"}</strong> {label}
        </li>
      ))}
    </ul>
  );
}
