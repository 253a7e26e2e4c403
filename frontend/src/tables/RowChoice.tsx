import { useState } from "preact/hooks";
import type { Schemas } from "../api/client";
import { Fold } from "../controls/Fold";
import { t } from "../language/messages";
import { Field, Tick } from "../shell/Field";

type Options = Partial<Schemas["Options"]>;
type Category = Schemas["Category"];

const MOST_SHOWN = 200;
const SEARCHED_FROM = 12;

function Values({
  header,
  values,
  kept,
  onChange,
}: Category & { kept: string[]; onChange: (kept: string[]) => void }) {
  const [sought, setSought] = useState("");
  const matches = [...new Set([...values, ...kept])].filter((value) =>
    value.toLowerCase().includes(sought.toLowerCase()),
  );
  return (
    <fieldset class="values" aria-label={header}>
      <div class="buttons">
        {values.length >= SEARCHED_FROM && (
          <input
            type="search"
            aria-label={t("Search")}
            placeholder={t("Search")}
            value={sought}
            onInput={({ currentTarget }) => setSought(currentTarget.value)}
          />
        )}
        <button type="button" class="quiet" onClick={() => onChange([...new Set([...kept, ...matches])])}>
          {t("Tick these")}
        </button>
        <button type="button" class="quiet" disabled={!kept.length} onClick={() => onChange([])}>
          {t("Keep every row")}
        </button>
      </div>
      <div class="ticks">
        {matches.slice(0, MOST_SHOWN).map((value) => (
          <Tick
            key={value}
            label={value || "–"}
            on={kept.includes(value)}
            onChange={(on) => onChange(on ? [...kept, value] : kept.filter((other) => other !== value))}
          />
        ))}
      </div>
      {matches.length > MOST_SHOWN && <p class="help">{t("Search to see the others.")}</p>}
    </fieldset>
  );
}

/** Which rows of a file of many stocks, ports or months to keep, and how to add them up. */
export function RowChoice({
  categories,
  options,
  onChange,
}: {
  categories: Category[];
  options: Options;
  onChange: (options: Options) => void;
}) {
  const { keep = {}, add_up, series_by = [] } = options;
  const keeping = (header: string, kept: string[]) =>
    onChange({
      keep: Object.fromEntries(
        Object.entries({ ...keep, [header]: kept }).filter(([, values]) => values.length),
      ),
    });
  const sums = categories.map(({ header }): [string, string] => [
    `by ${header}`,
    t("Add them up for each {column}", { column: header }),
  ]);
  return (
    <section class="row-choice" aria-label={t("Which rows to keep")}>
      <h4>{t("Which rows to keep")}</h4>
      {categories.map((category) => {
        const kept = Object.hasOwn(keep, category.header) ? (keep[category.header] ?? []) : [];
        if (category.values.length < 2 && !kept.length) return null;
        const all = t("all {count}", { count: category.values.length });
        return (
          <Fold
            key={category.header}
            title={category.header}
            note={kept.length ? kept.slice(0, 4).join("; ") + (kept.length > 4 ? "…" : "") : all}
          >
            <Values {...category} kept={kept} onChange={(values) => keeping(category.header, values)} />
          </Fold>
        );
      })}
      <div class="fields">
        <Field
          label={t("The rows of one year")}
          choices={[["", t("Keep them apart")], ["all", t("Add them all up")], ...sums]}
          value={!add_up ? "" : series_by.length ? `by ${series_by[0]}` : "all"}
          onChange={(way) =>
            onChange({ add_up: Boolean(way), series_by: way.startsWith("by ") ? [way.slice(3)] : [] })
          }
        />
        {add_up && (
          <Field
            label={t("A sum may leave out")}
            choices={{
              "": t("Nothing"),
              blanks: t("Blank cells"),
              confidential: t("Blank and confidential cells"),
            }}
            help={
              options.sum_without
                ? t("Such a sum may be too low.")
                : t("A sum with a blank or confidential part is not known.")
            }
            value={options.sum_without ?? ""}
            onChange={(gaps) => onChange({ sum_without: (gaps || undefined) as Options["sum_without"] })}
          />
        )}
      </div>
    </section>
  );
}
