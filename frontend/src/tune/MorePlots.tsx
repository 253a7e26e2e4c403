import type { Evaluation, Fishery } from "../api/client";
import { Chart } from "../charts/Chart";
import { msg, t } from "../language/messages";
import { update } from "../shell/address";
import { StatisticsTable } from "./StatisticsTable";

export const MORE_PLOTS: Record<string, { tab: string; title: string }> = {
  biomass: { tab: msg("Stock"), title: msg("The stock and catch rates") },
  sectors: { tab: msg("Sectors"), title: msg("Catch and value by sector") },
  indices: { tab: msg("Indices"), title: msg("Surveys and catch rates") },
  boxes: { tab: msg("Box plots by rule"), title: msg("Key statistics, rule by rule") },
  boxes_by_om: { tab: msg("Box plots by model"), title: msg("Key statistics, model by model") },
};

interface Props {
  fishery: Fishery;
  result: Evaluation;
  open?: string;
  steady: string;
}

export function MorePlots({ fishery, result, open, steady }: Props) {
  const tabs = [
    ...Object.entries(MORE_PLOTS).map(([name, { tab }]) => [name, t(tab)]),
    ["table", t("All statistics")],
  ];
  const plot = MORE_PLOTS[open ?? ""];
  return (
    <section class="card more" aria-label={t("More plots")}>
      <div class="tabs">
        <h2>{t("More plots")}</h2>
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
        <Chart key={open} name={open} title={t(plot.title)} figure={result.figures[open]} steady={steady} />
      )}
      {open === "table" && Object.keys(result.by_om).length > 0 && (
        <StatisticsTable
          statistics={fishery.statistics.filter(({ suits }) => suits)}
          columns={[[t("Pooled"), result.statistics], ...Object.entries(result.by_om)]}
          neverFishes={result.never_fishes}
        />
      )}
    </section>
  );
}
