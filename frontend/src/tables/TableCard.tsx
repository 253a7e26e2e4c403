import { Fold } from "../controls/Fold";
import { locale, msg, t } from "../language/messages";
import { Field, Problems } from "../shell/Field";
import { Table } from "../shell/Table";
import { RowChoice } from "./RowChoice";
import type { ColumnPreview, Preview, Uploads, Use } from "./useUploads";

type Choices = Record<string, string>;

/** What a column may be, and for a role, its units and the columns that it may belong to. */
export interface Marking {
  roles: (table: Preview) => Choices;
  units: (role: string) => Choices | undefined;
  owners?: (role: string) => string[];
}

export const TONNES = {
  t: msg("tonnes"),
  kg: msg("kg"),
  kt: msg("thousand tonnes"),
  lb: msg("pounds"),
  "thousand lb": msg("thousand pounds"),
  "million lb": msg("million pounds"),
};
export const SHARE = { fraction: msg("fractions"), "%": msg("per cent") };

const MOST_COLUMNS = 100;
const AUTOMATIC = { "": msg("Work it out") };
const SHAPES = {
  by_year: msg("Series by year"),
  by_age: msg("Values by age"),
  age_by_year: msg("Years by ages"),
};
const OPTIONS: [string, string, Choices][] = [
  [
    "decimal",
    msg("Decimal mark"),
    { ...AUTOMATIC, point: msg("A point: 1,234.5"), comma: msg("A comma: 1.234,5") },
  ],
  ["season", msg("The season 2007/08 counts as"), { "": "2007", second: "2008" }],
  [
    "encoding",
    msg("Text encoding"),
    {
      ...AUTOMATIC,
      "utf-8": "UTF-8",
      cp1252: msg("Windows, Western"),
      cp1250: msg("Windows, Central European"),
      cp1251: msg("Windows, Cyrillic"),
      cp1253: msg("Windows, Greek"),
      cp932: msg("Windows, Japanese"),
    },
  ],
  [
    "header_row",
    msg("The headings are in row"),
    { ...Object.fromEntries(Array.from({ length: 30 }, (_, n) => [n + 1, String(n + 1)])), ...AUTOMATIC },
  ],
  ["header_rows", msg("Rows of headings"), { 1: "1", 2: "2", 3: "3", 4: "4", ...AUTOMATIC }],
];

const translated = (choices: Choices) =>
  Object.fromEntries(Object.entries(choices).map(([value, words]) => [value, t(words)]));

interface Props {
  table: Preview;
  uploads: Uploads;
  marking: Marking;
}

function Marks({ table, column, uploads, marking }: Props & { column: ColumnPreview }) {
  const use = uploads.roleOf(table, column);
  const untranslated = marking.units(use.role);
  const units = untranslated && translated(untranslated);
  const heading = { heading: column.header };
  const owners = marking.owners?.(use.role) ?? [];
  const asked = untranslated === TONNES && !column.in_tonnes;
  const pick = (part: keyof Use, label: string, choices: Choices) => (
    <select
      aria-label={label}
      class={use.role ? "used" : ""}
      aria-invalid={part === "unit" && asked && !use.unit}
      value={use[part]}
      onChange={({ currentTarget }) =>
        uploads.mark(table, column, {
          ...(part === "role" && { unit: "", of: "" }),
          [part]: currentTarget.value,
        })
      }
    >
      {Object.entries(choices).map(([value, words]) => (
        <option key={value} value={value}>
          {words}
        </option>
      ))}
    </select>
  );
  const [usual, ...others] = Object.entries(units ?? {});
  const given = asked
    ? { "": t("In what unit?"), ...units }
    : column.unit
      ? { "": t("in {unit}, as headed", { unit: column.unit }), ...units }
      : { "": usual?.[1] ?? "", ...Object.fromEntries(others) };
  return (
    <div class="roles">
      {pick("role", t("What is {heading}", heading), { "": t("Not used"), ...marking.roles(table) })}
      {units && pick("unit", t("The unit of {heading}", heading), given)}
      {owners.length > 1 &&
        pick("of", t("The owner of {heading}", heading), {
          "": t("Of which?"),
          ...Object.fromEntries(owners.map((name) => [name, t("Of {name}", { name })])),
        })}
    </div>
  );
}

/** What the catches still need, which may be out of sight in a long or wide table. */
function Unsettled({ table, uploads, marking }: Props) {
  const masses = (table.columns ?? [])
    .map((column) => ({ ...column, use: uploads.roleOf(table, column) }))
    .filter(({ use }) => marking.units(use.role) === TONNES);
  const unitless = masses.filter(({ in_tonnes, use }) => !in_tonnes && !use.unit).map(({ header }) => header);
  const years = (table.keys ?? []).filter((_, row) =>
    masses.some(({ use, cells }) => use.role === "catch" && cells[row] === "confidential"),
  );
  const { add_up, sum_without } = uploads.readingOf(table).options ?? {};
  return (
    <>
      {unitless.length > 0 && (
        <p class="warning">{t("Choose the unit of {headings}, below.", { headings: unitless.join(", ") })}</p>
      )}
      {years.length > 0 && (
        <p class="warning">
          {t("A catch is confidential in {years}, and that is not a zero.", { years: years.join(", ") })}{" "}
          {add_up &&
            sum_without !== "confidential" &&
            t("To use the part that is published, let a sum leave out confidential cells.")}
        </p>
      )}
    </>
  );
}

function Cells({
  label,
  head,
  rows,
}: {
  label: string;
  head: preact.ComponentChildren[];
  rows: unknown[][];
}) {
  return (
    <div class="cells">
      <Table label={label}>
        <thead>
          <tr>
            {head.map((heading, place) => (
              <th key={place}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, number) => (
            <tr key={number}>
              {row.map((cell, place) => (
                <td key={place}>{String(cell ?? "") || "–"}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </Table>
    </div>
  );
}

/** One table as it was read, with the means to correct that. */
export function TableCard(props: Props) {
  const { table, uploads } = props;
  const { columns = [], keys = [], raw = [], categories = [], headers = [] } = table;
  const reading = uploads.readingOf(table);
  const options = (reading.options ?? {}) as Record<string, string | number | undefined>;
  const change = (changes: object) =>
    uploads.readAs(table, { ...reading, options: { ...options, ...changes } });
  // Rows are chosen by the names of columns, which change with the header.
  const reread = (changes: object) =>
    change({ keep: undefined, series_by: undefined, add_up: undefined, ...changes });
  const tooMany = categories.length > 0 && columns.length > MOST_COLUMNS;
  const inUse = columns.filter((column) => uploads.roleOf(table, column).role);
  return (
    <section class="upload" aria-label={table.source}>
      <h3>{table.source}</h3>
      {(categories.length > 0 || table.repeats_years) && (
        <RowChoice categories={categories} options={reading.options ?? {}} onChange={change} />
      )}
      <p class="help">{table.notes?.join(" ")}</p>
      <Problems problems={[...(table.problems ?? []), ...inUse.flatMap((column) => column.problems)]} />
      {tooMany && (
        <p class="warning">
          {t("These rows make {count} series. Keep fewer, or add them up.", { count: columns.length })}
        </p>
      )}
      <Unsettled {...props} />
      {raw.length > 0 && (
        <Cells
          label={t("{table}, as it stands", { table: table.source })}
          head={raw[0] ?? []}
          rows={raw.slice(1)}
        />
      )}
      {keys.length > 0 && !tooMany && (
        <Cells
          label={t("{table}, as read", { table: table.source })}
          head={[
            table.shape === "by_age" ? t("Age") : t("Year"),
            ...columns.map((column) => (
              <>
                {column.header}
                <Marks {...props} column={column} />
              </>
            )),
          ]}
          rows={keys.map((key, row) => [key, ...columns.map(({ cells }) => cells[row])])}
        />
      )}
      {columns.map((column) => {
        const block = table.blocks?.[column.key];
        return (
          block && (
            <div key={column.key}>
              <div class="buttons">
                <strong>{column.header}</strong>
                <Marks {...props} column={column} />
              </div>
              <Cells
                label={`${table.source}, ${column.header}`}
                head={[t("Year"), ...block.ages.map((age) => t("Age {age}", { age }))]}
                rows={block.years.map((year, row) => [
                  year,
                  ...(block.values[row] ?? []).map((value) =>
                    value?.toLocaleString(locale(), { maximumSignificantDigits: 6, useGrouping: false }),
                  ),
                ])}
              />
            </div>
          )
        );
      })}
      <Fold
        title={t("Read it another way")}
        note={
          ["year_column", ...OPTIONS.map(([key]) => key)].some((key) => options[key]) || reading.shape
            ? t("changed")
            : ""
        }
      >
        <div class="fields">
          <Field
            label={t("The table holds")}
            choices={translated({ ...AUTOMATIC, ...SHAPES })}
            value={reading.shape ?? ""}
            onChange={(shape) =>
              uploads.readAs(table, { ...reading, shape: (shape || undefined) as Preview["shape"] })
            }
          />
          {OPTIONS.map(([key, label, choices]) => (
            <Field
              key={key}
              label={t(label)}
              choices={translated(choices)}
              value={String(options[key] ?? "")}
              onChange={(value) =>
                (key === "decimal" || key === "season" ? change : reread)({
                  [key]: Number(value) || value || undefined,
                })
              }
            />
          ))}
          <Field
            label={t("The years are in the column")}
            choices={[["", t("Work it out")], ...headers.map((header): [string, string] => [header, header])]}
            value={String(options.year_column ?? "")}
            onChange={(header) => reread({ year_column: header || undefined })}
          />
        </div>
      </Fold>
    </section>
  );
}
