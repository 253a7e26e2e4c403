import { Fold } from "../controls/Fold";
import { locale, msg, t } from "../language/messages";
import { Field, Problems } from "../shell/Field";
import { Table } from "../shell/Table";
import type { ColumnPreview, Preview, Uploads, Use } from "./useUploads";

type Choices = Record<string, string>;

/** What a column may be, and for a role, its units and the columns that it may belong to. */
export interface Marking {
  roles: (table: Preview) => Choices;
  units: (role: string) => Choices | undefined;
  owners?: (role: string) => string[];
}

export const TONNES = { t: msg("tonnes"), kg: msg("kg"), kt: msg("thousand tonnes"), lb: msg("pounds") };
export const SHARE = { fraction: msg("fractions"), "%": msg("per cent") };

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
  const pick = (part: keyof Use, label: string, choices: Choices) => (
    <select
      aria-label={label}
      class={use.role ? "used" : ""}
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
  const given = column.unit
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
  const { columns = [], keys = [], raw = [] } = table;
  const reading = uploads.readingOf(table);
  const options = (reading.options ?? {}) as Record<string, string | number | undefined>;
  const inUse = columns.filter((column) => uploads.roleOf(table, column).role);
  return (
    <section class="upload" aria-label={table.source}>
      <h3>{table.source}</h3>
      <p class="help">{table.notes?.join(" ")}</p>
      <Problems problems={[...(table.problems ?? []), ...inUse.flatMap((column) => column.problems)]} />
      {raw.length > 0 && (
        <Cells
          label={t("{table}, as it stands", { table: table.source })}
          head={raw[0] ?? []}
          rows={raw.slice(1)}
        />
      )}
      {keys.length > 0 && (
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
        note={Object.values(options).some(Boolean) || reading.shape ? t("changed") : ""}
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
                uploads.readAs(table, {
                  ...reading,
                  options: { ...options, [key]: Number(value) || value || undefined },
                })
              }
            />
          ))}
        </div>
      </Fold>
    </section>
  );
}
