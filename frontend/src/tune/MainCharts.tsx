import type { Evaluation, Fishery } from "../api/client";
import { Chart } from "../charts/Chart";
import type { Figure, Trace } from "../charts/plotly";
import { StatisticSelect } from "../controls/StatisticSelect";
import { t } from "../language/messages";
import { type Query, update } from "../shell/address";
import { choosing } from "./state";

interface Props {
  fishery: Fishery;
  query: Query;
  result: Evaluation;
  steady: string;
  narrow: boolean;
}

export function MainCharts({ fishery, query, result, steady, narrow }: Props) {
  const choices = fishery.statistics.filter(
    ({ key, suits }) =>
      key === fishery.headline_stock ||
      ((suits || key === fishery.headline_risk) && /^(risk_|aav$|closure_)/.test(key)),
  );
  const follow = (worm: number, year?: unknown) =>
    update({ worm: String(worm), year: typeof year === "number" ? String(year) : query.year });

  function load({ meta, customdata }: Trace, point: number) {
    const set = meta?.keys?.map((key, place) => [key, customdata?.[point]?.[place]]);
    if (set) update(choosing(query, meta?.rule, Object.fromEntries(set)));
  }

  return (
    <>
      <Chart
        name="tradeoff"
        title={t("The trade-off")}
        figure={result.figures.tradeoff}
        steady={steady}
        zoom={!narrow}
        onPick={load}
        options={
          <>
            <StatisticSelect
              label={t("Catch against")}
              statistics={choices}
              value={
                (result.figures.tradeoff as Figure | undefined)?.layout.meta?.across ?? fishery.headline_risk
              }
              onChange={(across) => update({ across })}
            />
            {query.front && (
              <button type="button" onClick={() => update({ front: undefined })}>
                {t("Remove the search’s front")}
              </button>
            )}
          </>
        }
      />
      <Chart
        name="worms"
        title={t("Possible futures (worm plots)")}
        figure={result.figures.worms}
        steady={steady}
        onPick={({ meta, x }, point) => meta?.worm !== undefined && follow(meta.worm, x?.[point])}
        options={
          <>
            {result.worms.map(({ number, label }) => (
              <button key={number} type="button" onClick={() => follow(number)}>
                {t("Step through: {future}", { future: label })}
              </button>
            ))}
            <button
              type="button"
              onClick={() =>
                update({ draw: String((Number(query.draw) || 0) + 1), worm: undefined, year: undefined })
              }
            >
              {t("Show other futures")}
            </button>
          </>
        }
      />
    </>
  );
}
