import type { Fishery, Schemas } from "../api/client";
import { Chart } from "../charts/Chart";
import { StatisticSelect } from "../controls/StatisticSelect";
import { type Query, update } from "../shell/address";
import { useNarrow } from "../shell/useNarrow";

const PLOTS = {
  tradeoff: ["Trade-off", "The trade-off"],
  worms: ["Worms", "The same futures under each rule"],
  boxes: ["Box plots", "Key statistics"],
  risk: ["Risk over time", "The risk in each year"],
  kobe: ["Kobe", "Stock and fishing against the levels that the fishery is managed by"],
  parallel: ["Parallel coordinates", "Each rule across the key statistics"],
  radar: ["Radar", "The key statistics, with the best furthest out"],
  settling: ["Enough futures?", "The result and the ranking as futures are added"],
} as const;

/** The part of a request that says what to draw. */
export function drawingOf(query: Query) {
  const plot = Object.hasOwn(PLOTS, query.plot ?? "") ? (query.plot as keyof typeof PLOTS) : "tradeoff";
  return {
    figures: [plot] as [typeof plot],
    across: query.x ?? "risk_limit_final",
    up: query.y ?? "catch_mean",
    draw: Number(query.draw) || 0,
  };
}

interface Props {
  fishery: Fishery;
  query: Query;
  data: Pick<Schemas["Compared"], "figures" | "sampled">;
  chosen: number[];
  onToggle: (rule: number) => void;
}

export function Plots({ fishery, query, data, chosen, onToggle }: Props) {
  const narrow = useNarrow();
  const {
    figures: [plot],
    across,
    up,
    draw,
  } = drawingOf(query);
  return (
    <section class="card more" aria-label="Plots">
      <div class="tabs">
        {Object.entries(PLOTS).map(([name, [tab]]) => (
          <button
            key={name}
            type="button"
            aria-pressed={name === plot}
            onClick={() => update({ plot: name })}
          >
            {tab}
          </button>
        ))}
      </div>
      {!chosen.length && <p class="warning">Tick some rules in the table to draw them.</p>}
      {(chosen.length > 0 || plot === "tradeoff") && (
        <Chart
          key={plot}
          name={plot}
          title={PLOTS[plot][1]}
          figure={data.figures[plot]}
          zoom={plot === "tradeoff" && !narrow}
          onPick={({ meta }, point) => meta?.rules && onToggle(meta.rules[point] as number)}
        >
          {plot === "tradeoff" && (
            <>
              <StatisticSelect
                label="Show"
                statistics={fishery.statistics}
                value={up}
                onChange={(y) => update({ y })}
              />
              <StatisticSelect
                label="against"
                statistics={fishery.statistics}
                value={across}
                onChange={(x) => update({ x })}
              />
              <span>
                Lines span 9 in 10 futures, or for a risk its sampling error. Click a point to tick it.
              </span>
            </>
          )}
          {plot === "kobe" && (
            <span>
              The median in each year. The large point is the last year, with the range of 9 in 10 futures.
            </span>
          )}
          {(plot === "parallel" || plot === "radar") && (
            <span>
              Each scale runs from the worst to the best of all the rules here, however small the gap.
            </span>
          )}
          {plot === "settling" && (
            <>
              <StatisticSelect
                label="Show"
                statistics={fishery.statistics}
                value={up}
                onChange={(y) => update({ y })}
              />
              <span>There are enough futures when the ranks have stopped crossing.</span>
            </>
          )}
          {plot === "worms" && (
            <>
              <span>
                The median, and the 50% and 90% ranges of {data.sampled} futures of each model. Thin lines are
                single futures.
              </span>
              {!query.view && (
                <button type="button" class="quiet" onClick={() => update({ draw: String(draw + 1) })}>
                  Show other futures
                </button>
              )}
            </>
          )}
        </Chart>
      )}
    </section>
  );
}
