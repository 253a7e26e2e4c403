import { answer, api, type Schemas } from "../api/client";
import { useLatest } from "../api/useLatest";
import { t } from "../language/messages";
import { Notice } from "../shell/Notice";
import { Table } from "../shell/Table";
import type { Compared, Source } from "./request";
import { AT_FIRST } from "./Scorecard";

interface Props {
  /** That which `data` answers, so that the rules' numbers are its own. */
  source: Source;
  edition: unknown;
  data: Compared;
}

interface Column {
  key: string;
  name?: string;
  label: string;
  /** For a phone, where the squares have no headings. */
  inFull: string;
  description?: string;
  test: boolean;
  cells: Schemas["Cell"][];
}

const columnsOf = ({ models, what_ifs }: Schemas["Robustness"]): Column[] => [
  ...models.map(({ om, label, description, robustness, cells }) => {
    const inFull = robustness ? t("Test {om}: {label}", { om, label }) : `${om}: ${label}`;
    return { key: om, name: om, label, inFull, description, test: robustness, cells };
  }),
  ...what_ifs.map(({ what_if: { key, label }, cells }) => {
    return {
      key: `what-if ${key}`,
      label,
      inFull: t("What if (assumed): {label}", { label }),
      test: true,
      cells,
    };
  }),
];

function Cell({ column, cell }: { column: Column; cell: Schemas["Cell"] }) {
  const classes = [cell.state, cell.close && "near", column.test && "test"];
  return (
    <td class={classes.filter(Boolean).join(" ")} title={cell.missed.join("\n")}>
      <span class="model">{column.inFull}</span>
      <strong>{cell.words}</strong>
      {cell.risk && <span>{t("risk {risk}", { risk: cell.risk })}</span>}
      <span>{cell.catch}</span>
    </td>
  );
}

function Grid({ data }: { data: Schemas["Robustness"] }) {
  const { labels, tallies, what_if_tallies, breaks, models, what_ifs } = data;
  const columns = columnsOf(data);
  const tests = models.filter(({ robustness }) => robustness).length;
  const groups = [
    [models.length - tests, t("The main models")],
    [tests, t("Robustness tests")],
    [what_ifs.length, t("What-ifs (assumed), on the main models together")],
  ] as const;
  return (
    <Table label={t("Each rule on each model")}>
      <thead>
        <tr class="groups">
          <td class="corner" />
          {groups.map(
            ([count, title]) =>
              count > 0 && (
                <th key={title} scope="colgroup" colSpan={count}>
                  {title}
                </th>
              ),
          )}
        </tr>
        <tr>
          <td class="corner" />
          {columns.map(({ key, name, label, description }) => (
            <th key={key} scope="col" title={description}>
              <strong>{name ?? t("What if")}</strong> {label !== name && label}
            </th>
          ))}
        </tr>
      </thead>
      {labels.map((label, place) => (
        <tbody key={place}>
          <tr>
            <th scope="row" rowSpan={2}>
              {label} <span class="help">{tallies[place]}</span>{" "}
              <span class="help">{what_if_tallies[place]}</span>
            </th>
            {columns.map((column) => (
              <Cell key={column.key} column={column} cell={column.cells[place] as Schemas["Cell"]} />
            ))}
          </tr>
          <tr>
            <td class="where" colSpan={columns.length}>
              {breaks[place]?.join(" ")}
            </td>
          </tr>
        </tbody>
      ))}
    </Table>
  );
}

/** It is asked for once the scorecard is shown, and so never holds that up. */
export function Robustness({ source, edition, data: { scorecard, risk } }: Props) {
  const lines = [...(scorecard.baseline ? [scorecard.baseline] : []), ...scorecard.ranked.slice(0, AT_FIRST)];
  const body = { ...source, om: undefined, rules: lines.map(({ number }) => number) };
  const { data, failure, busy } = useLatest({ body, edition }, (asked) =>
    answer(api.POST("/api/v1/compare/robustness", { body: asked.body })),
  );
  const about = lines[0]?.card.figures.find(({ measure }) => measure === risk);
  return (
    <section
      class="card robustness"
      aria-label={t("Where each rule breaks")}
      aria-busy={busy}
      style={{ "--columns": data && columnsOf(data).length }}
    >
      <h2>{data && !busy && !failure ? data.finding : t("Where each rule breaks")}</h2>
      {data && !busy && !failure && <p>{data.what_if_finding}</p>}
      <p class="help">
        {busy
          ? t("Trying each rule on every model…")
          : t(
              "Each model is one idea of how the stock works, and the objectives are judged on it alone. Each square has the risk, in {unit}, and the typical catch.",
              { unit: about?.unit ?? "" },
            )}
      </p>
      {!busy && <Notice failure={failure} />}
      {data && !failure && <Grid data={data} />}
      {data?.notes.map((note) => (
        <p key={note} class="help">
          {note}
        </p>
      ))}
    </section>
  );
}
