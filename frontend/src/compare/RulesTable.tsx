import type { Fishery, Schemas, Statistic } from "../api/client";
import { everyRule } from "../controls/rules";
import { changes } from "../controls/values";
import { VerdictMarks } from "../objectives/Verdict";
import { type Query, storing, update } from "../shell/address";
import { labelOf } from "../shell/format";
import { Link, toScreen } from "../shell/Link";
import { Table } from "../shell/Table";
import { SummaryCell } from "../tune/StatisticsTable";

type Row = Schemas["Row"];

export const MOST_CHOSEN = 12;

/** The Tune screen with these exact parameters, starting from a rule of the same family. */
export function toTune(fishery: Fishery, query: Query, row: Pick<Row, "name" | "family" | "parameters">) {
  const named = everyRule(fishery, []).find(({ name, family }) => name === row.name && family === row.family);
  const base = named ?? fishery.families[row.family]?.defaults;
  const set = changes(
    fishery.families[row.family]?.controls ?? [],
    base?.parameters ?? {},
    row.parameters as never,
  );
  return toScreen(query, "tune", { rule: base?.name, ...storing(query, "set.", set) });
}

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
  const candidates = rows.filter(({ role, error }) => role !== "reference" && !error);
  if (sorted) candidates.sort((a, b) => (shownOf(a, sorted) - shownOf(b, sorted)) * (descending ? -1 : 1));

  const ranges = columns.map((about) => {
    const values = candidates.map((row) => shownOf(row, about));
    return [Math.min(...values), Math.max(...values)] as const;
  });
  function shade(row: Row, about: Statistic, column: number) {
    const [low, high] = ranges[column] ?? [0, 0];
    if (row.role === "reference" || about.better === "neither" || !(high > low)) return undefined;
    const place = (shownOf(row, about) - low) / (high - low);
    return `rgb(0 114 178 / ${Math.round(22 * (about.better === "higher" ? place : 1 - place))}%)`;
  }

  const line = (row: Row) => (
    <tr key={row.number}>
      <th scope="row" title={row.description}>
        <label class="tick">
          <input
            type="checkbox"
            checked={chosen.includes(row.number)}
            disabled={Boolean(row.error) || (chosen.length >= MOST_CHOSEN && !chosen.includes(row.number))}
            onChange={() => onToggle(row.number)}
          />
          <span
            class={`swatch ${row.role}`}
            style={{ borderColor: chosen.includes(row.number) ? row.colour : "transparent" }}
          />
          <span>{row.label}</span>
        </label>
        {row.beaten_by !== null && <span class="help">Dominated by {rows[row.beaten_by]?.label}</span>}
        {row.warnings.map((warning) => (
          <span key={warning} class="help">
            ⚠ {warning}
          </span>
        ))}
      </th>
      <td>
        <VerdictMarks verdicts={row.objectives} />
      </td>
      {row.error ? (
        <td colSpan={columns.length} class="bad">
          This rule failed: {row.error}
        </td>
      ) : (
        columns.map((about, column) => (
          <SummaryCell
            key={about.key}
            about={about}
            summary={row.statistics[about.key]}
            shade={shade(row, about, column)}
            error={Boolean(query.errors)}
          />
        ))
      )}
      <td>
        <Link class="quiet" aria-label={`Tune ${row.label}`} to={toTune(fishery, query, row)}>
          Tune
        </Link>
      </td>
    </tr>
  );

  return (
    <Table label="The performance table">
      <thead>
        <tr>
          <th>Rule (tick to draw it)</th>
          <th>Objectives</th>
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
          <td />
        </tr>
      </thead>
      <tbody>{[...candidates, ...rows.filter(({ error }) => error)].map(line)}</tbody>
      <tbody class="apart">
        {rows.filter(({ role, error }) => role === "reference" && !error).map(line)}
      </tbody>
    </Table>
  );
}
