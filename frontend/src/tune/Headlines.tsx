import type { Evaluation, Fishery, Statistic, Summary } from "../api/client";
import { Terms } from "../help/Terms";
import { amount, headline, interval, number, withUnit } from "../shell/format";

export const HEADLINES = ["catch_mean", "risk_limit_final", "aav", "ssb_final_over_k"];

export const statisticOf = (fishery: Fishery, key: string) =>
  fishery.statistics.find((about) => about.key === key) as Statistic;

function Change({ about, now, pinned }: { about: Statistic; now: Summary; pinned: Summary }) {
  const change = now[about.headline] - pinned[about.headline];
  const size = amount(Math.abs(change), about, now);
  if (!change || Number(size) === 0)
    return <p class="change">{change ? "About the same as" : "Same as"} the pinned rule</p>;
  const better = change > 0 === (about.better === "higher");
  const unit = about.unit === "%" ? "points" : about.unit;
  return (
    <p class={better ? "change good" : "change bad"}>
      {change > 0 ? "▲" : "▼"} {size} {unit} on pinned: {better ? "better" : "worse"}
    </p>
  );
}

export function Headlines({ fishery, result }: { fishery: Fishery; result: Evaluation }) {
  const of = (key: string) => [statisticOf(fishery, key), result.statistics[key] as Summary] as const;
  const pinned = result.others.find(({ role }) => role === "pinned");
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
      headline(...of("risk_limit_final")),
      "in 100 futures",
      `Below it at least once: ${headline(...of("risk_limit_ever"))} in 100`,
    ],
    [
      "Catch swings (AAV)",
      withUnit(headline(...of("aav")), "%"),
      "a year",
      `About ${amount(of("catch_change_mean")[1].median, ...of("catch_change_mean"))} t up or down each year`,
    ],
    [
      `${fishery.stocks.length > 1 ? "Worse-off species" : "Spawning stock"} in ${result.last_year}`,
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
            <h2>
              <Terms text={title} />
            </h2>
            <p class="value">
              <strong>{value}</strong> <Terms text={unit} />
            </p>
            <p class="help">{detail}</p>
            {pinned && <Change about={about} now={now} pinned={pinned.statistics[key] as Summary} />}
          </div>
        );
      })}
    </section>
  );
}
