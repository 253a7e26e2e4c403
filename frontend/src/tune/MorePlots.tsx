import type { Evaluation, Fishery } from "../api/client";
import { Chart } from "../charts/Chart";
import { update } from "../shell/address";
import { StatisticsTable } from "./StatisticsTable";

const BOXES =
  "A box holds half of the futures and marks the median. Its whiskers reach the lowest and the highest.";
const FANS = "The shaded years are the past. The thin lines are the same futures as above.";

export const MORE_PLOTS: Record<string, { tab: string; title: string; help: string }> = {
  biomass: { tab: "Stock", title: "The stock and catch rates", help: FANS },
  sectors: { tab: "Sectors", title: "Catch and value by sector", help: FANS },
  indices: { tab: "Indices", title: "What the surveys and catch rates would show", help: FANS },
  boxes: { tab: "Box plots by rule", title: "Key statistics, rule by rule", help: BOXES },
  boxes_by_om: { tab: "Box plots by model", title: "Key statistics, model by model", help: BOXES },
};

interface Props {
  fishery: Fishery;
  result: Evaluation;
  open?: string;
  steady: string;
}

export function MorePlots({ fishery, result, open, steady }: Props) {
  const tabs = [
    ...Object.entries(MORE_PLOTS).map(([name, { tab }]) => [name, tab]),
    ["table", "All statistics"],
  ];
  const plot = MORE_PLOTS[open ?? ""];
  return (
    <section class="card more" aria-label="More plots">
      <div class="tabs">
        <h2>More plots</h2>
        {tabs.map(([name, tab]) => (
          <button
            key={name}
            type="button"
            aria-pressed={name === open}
            onClick={() => update({ more: name === open ? undefined : name })}
          >
            {tab}
          </button>
        ))}
      </div>
      {open && plot && (
        <Chart key={open} name={open} title={plot.title} figure={result.figures[open]} steady={steady}>
          <p class="help">{plot.help}</p>
        </Chart>
      )}
      {open === "table" && Object.keys(result.by_om).length > 0 && (
        <StatisticsTable
          fishery={fishery}
          columns={[["Pooled", result.statistics], ...Object.entries(result.by_om)]}
        />
      )}
    </section>
  );
}
