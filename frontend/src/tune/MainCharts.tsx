import type { Evaluation, Fishery } from "../api/client";
import { Chart } from "../charts/Chart";
import { StatisticSelect } from "../controls/StatisticSelect";
import { type Query, update } from "../shell/address";

interface Props {
  fishery: Fishery;
  query: Query;
  result: Evaluation;
  steady: string;
  narrow: boolean;
}

export function MainCharts({ fishery, query, result, steady, narrow }: Props) {
  const choices = fishery.statistics.filter(({ key }) => /^(risk_|aav$|closure_)/.test(key));
  const follow = (worm: number, year?: unknown) =>
    update({ worm: String(worm), year: typeof year === "number" ? String(year) : query.year });
  return (
    <div class="main-charts">
      <Chart
        name="tradeoff"
        title="The trade-off"
        figure={result.figures.tradeoff}
        steady={steady}
        zoom={!narrow}
      >
        <StatisticSelect
          label="Catch against"
          statistics={choices}
          value={query.across ?? "risk_limit_final"}
          onChange={(across) => update({ across })}
        />
        {query.front && (
          <button type="button" class="quiet" onClick={() => update({ front: undefined })}>
            Remove the front
          </button>
        )}
      </Chart>
      <Chart
        name="worms"
        title={`${result.futures.toLocaleString("en")} possible futures (worm plots)`}
        figure={result.figures.worms}
        steady={steady}
        onPick={({ meta, x }, point) => meta?.worm !== undefined && follow(meta.worm, x?.[point])}
      >
        <span>Step through</span>
        {result.worms.map(({ number, label, colour }) => (
          <button
            key={number}
            type="button"
            class="quiet"
            aria-pressed={query.worm === String(number)}
            onClick={() => follow(number)}
          >
            <span class="stroke" style={{ background: colour }} />
            {label}
          </button>
        ))}
        <button
          type="button"
          class="quiet last"
          onClick={() =>
            update({ draw: String((Number(query.draw) || 0) + 1), worm: undefined, year: undefined })
          }
        >
          Show other futures
        </button>
      </Chart>
    </div>
  );
}
