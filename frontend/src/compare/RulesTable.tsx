import type { Fishery, Statistic } from "../api/client";
import { t } from "../language/messages";
import { type Query, update } from "../shell/address";
import { labelOf } from "../shell/format";
import { Link } from "../shell/Link";
import { Table } from "../shell/Table";
import { SummaryCell } from "../tune/StatisticsTable";
import { Standing } from "./Lines";
import { type Row, toTune } from "./request";

export const MAX_CHOSEN = 12;

interface Props {
  fishery: Fishery;
  query: Query;
  rows: Row[];
  columns: Statistic[];
  chosen: number[];
  onToggle: (rule: number) => void;
}

export function RulesTable({ fishery, query, rows, columns, chosen, onToggle }: Props) {
  const descending = query.sort?.startsWith("-");
  const sorted = columns.find(({ key }) => key === query.sort?.replace("-", ""));
  const shownOf = (row: Row, about: Statistic) => row.statistics[about.key]?.[about.headline] ?? Number.NaN;
  const candidates = rows.filter(({ option }) => option);
  if (sorted) candidates.sort((a, b) => (shownOf(a, sorted) - shownOf(b, sorted)) * (descending ? -1 : 1));

  const ranges = columns.map((about) => {
    const values = candidates.map((row) => shownOf(row, about));
    return [Math.min(...values), Math.max(...values)] as const;
  });
  function shade(row: Row, about: Statistic, column: number) {
    const [low, high] = ranges[column] ?? [0, 0];
    if (!row.option || about.better === "neither" || !(high > low)) return undefined;
    const place = (shownOf(row, about) - low) / (high - low);
    return `rgb(0 114 178 / ${Math.round(22 * (about.better === "higher" ? place : 1 - place))}%)`;
  }

  const named = (rule: number) => ({ rule: rows[rule]?.label ?? "" });
  const line = (row: Row) => (
    <tr key={row.number}>
      <th scope="row" title={row.description}>
        <label class="tick">
          <input
            type="checkbox"
            checked={chosen.includes(row.number)}
            disabled={Boolean(row.error) || (chosen.length >= MAX_CHOSEN && !chosen.includes(row.number))}
            onChange={() => onToggle(row.number)}
          />
          <span
            class={`swatch ${row.role}`}
            style={{ borderColor: chosen.includes(row.number) ? row.colour : "transparent" }}
          />
          <span>{row.label}</span>
        </label>
        {row.beaten_by !== null && <span class="help">{t("“{rule}” beats it", named(row.beaten_by))}</span>}
        {row.same_as !== null && (
          <span class="help">{t("About the same as “{rule}”", named(row.same_as))}</span>
        )}
        {row.warnings.map((warning) => (
          <span key={warning} class="help">
            ⚠ {warning}
          </span>
        ))}
      </th>
      {row.error ? (
        <td colSpan={columns.length} class="bad">
          {t("This rule failed: {reason}", { reason: row.error })}
        </td>
      ) : (
        columns.map((about, column) => (
          <SummaryCell
            key={about.key}
            about={about}
            summary={row.statistics[about.key]}
            shade={shade(row, about, column)}
            error={Boolean(query.errors)}
            neverFishes={row.never_fishes}
          />
        ))
      )}
      <td class="standing">
        <Standing objectives={row.objectives} />
      </td>
      <td>
        <Link
          class="quiet"
          aria-label={t("Tune {rule}", { rule: row.label })}
          to={toTune(fishery, query, row)}
        >
          {t("Tune")}
        </Link>
      </td>
    </tr>
  );

  return (
    <Table label={t("The performance table")}>
      <thead>
        <tr>
          <th>{t("Rule (tick to draw it)")}</th>
          {columns.map((about) => {
            const down = about === sorted ? !descending : about.better === "higher";
            return (
              <th
                key={about.key}
                class="figure"
                aria-sort={about === sorted ? (descending ? "descending" : "ascending") : undefined}
              >
                <button
                  type="button"
                  class="sort"
                  title={about.sentence}
                  onClick={() => update({ sort: (down ? "-" : "") + about.key })}
                >
                  {labelOf(about)} {about === sorted && (descending ? "▼" : "▲")}
                </button>
              </th>
            );
          })}
          <th>{t("Objectives")}</th>
          <td />
        </tr>
      </thead>
      <tbody>{[...candidates, ...rows.filter(({ error }) => error)].map(line)}</tbody>
      <tbody class="apart">{rows.filter(({ option, error }) => !option && !error).map(line)}</tbody>
    </Table>
  );
}
