import type { Fishery } from "../api/client";
import { Chart } from "../charts/Chart";
import { StatisticSelect } from "../controls/StatisticSelect";
import { msg, t } from "../language/messages";
import { type Query, update } from "../shell/address";
import { useNarrow } from "../shell/useNarrow";
import { MAX_CHOSEN } from "./RulesTable";
import type { Compared, Row } from "./request";

const PLOTS = {
  tradeoff: [msg("Trade-off"), msg("The trade-off")],
  worms: [msg("Worms"), msg("The same futures under each rule")],
  boxes: [msg("Box plots"), msg("Key statistics")],
  risk: [msg("Risk over time"), msg("The risk in each year")],
  kobe: [msg("Kobe"), msg("Stock and fishing against the levels that the fishery is managed by")],
  parallel: [msg("Parallel coordinates"), msg("Each rule across the key statistics")],
  radar: [msg("Radar"), msg("The key statistics, with the best furthest out")],
  settling: [msg("Enough futures?"), msg("The result and the ranking as futures are added")],
} as const;

/** The part of a request that says what to draw. */
export function drawingOf(query: Query) {
  const plot = Object.hasOwn(PLOTS, query.plot ?? "") ? (query.plot as keyof typeof PLOTS) : "tradeoff";
  return {
    figures: [plot] as [typeof plot],
    across: query.x,
    up: query.y ?? "catch_mean",
    draw: Number(query.draw) || 0,
  };
}

interface Props {
  fishery: Fishery;
  query: Query;
  data: Compared;
  chosen: number[];
  onToggle: (rule: number) => void;
}

/** The rules that are drawn, and the best of the others. The full table has them all. */
function Drawn({ data: { rows, scorecard }, chosen, onToggle }: Props) {
  const lines = [scorecard.baseline ?? [], scorecard.ranked, scorecard.folded].flat();
  const offered = new Set([...lines.slice(0, 8).map(({ number }) => number), ...chosen]);
  return (
    <fieldset class="key">
      <legend class="unseen">{t("The rules to draw")}</legend>
      {([...offered].map((number) => rows[number]).filter(Boolean) as Row[]).map(
        ({ number, label, colour }) => (
          <label key={number} class="tick">
            <input
              type="checkbox"
              style={{ accentColor: colour }}
              checked={chosen.includes(number)}
              disabled={chosen.length >= MAX_CHOSEN && !chosen.includes(number)}
              onChange={() => onToggle(number)}
            />
            {label}
          </label>
        ),
      )}
    </fieldset>
  );
}

export function Plots(props: Props) {
  const { fishery, query, data, chosen, onToggle } = props;
  const narrow = useNarrow();
  const {
    figures: [plot],
    across = data.risk,
    up,
    draw,
  } = drawingOf(query);
  const axis = (label: string, value: string, key: string) => (
    <StatisticSelect
      label={label}
      statistics={fishery.statistics}
      value={value}
      onChange={(statistic) => update({ [key]: statistic })}
    />
  );
  return (
    <section class="more" aria-label={t("Plots")}>
      <div class="tabs">
        {Object.entries(PLOTS).map(([name, [tab]]) => (
          <button
            key={name}
            type="button"
            aria-pressed={name === plot}
            onClick={() => update({ plot: name })}
          >
            {t(tab)}
          </button>
        ))}
      </div>
      <Drawn {...props} />
      {!chosen.length && <p class="warning">{t("Tick some rules to draw them.")}</p>}
      {(chosen.length > 0 || plot === "tradeoff") && (
        <Chart
          key={plot}
          name={plot}
          title={t(PLOTS[plot][1])}
          figure={data.figures[plot]}
          zoom={plot === "tradeoff" && !narrow}
          onPick={({ meta }, point) => meta?.rules && onToggle(meta.rules[point] as number)}
        >
          {plot === "tradeoff" && (
            <>
              {axis(t("Up"), up, "y")}
              {axis(t("Across"), across, "x")}
              <span>{t("Press a point to tick it.")}</span>
            </>
          )}
          {plot === "settling" && axis(t("Statistic"), up, "y")}
          {plot === "worms" && !query.view && (
            <button type="button" class="quiet" onClick={() => update({ draw: String(draw + 1) })}>
              {t("Show other futures")}
            </button>
          )}
        </Chart>
      )}
    </section>
  );
}
