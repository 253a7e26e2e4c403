import type { Fishery } from "../api/client";
import { t } from "../language/messages";
import { type Query, update } from "../shell/address";
import { statisticOf } from "../shell/format";
import { RulesTable } from "./RulesTable";
import type { Compared } from "./request";

interface Props {
  fishery: Fishery;
  query: Query;
  data: Compared;
  /** The added statistics that `data` holds. */
  added: string[];
  chosen: number[];
  onToggle: (rule: number) => void;
}

export function FullTable({ data, added, ...props }: Props) {
  const { fishery, query } = props;
  const keys = [...new Set([...data.columns, ...added])];
  return (
    <>
      <p class="help">
        {query.errors
          ? t("Medians, with the Monte Carlo error of the mean beneath. Risks are averages.")
          : t("Medians, with the range of 9 in 10 futures beneath. Risks are averages.")}{" "}
        {t("A darker cell is better. Press a heading to sort.")}
      </p>
      <RulesTable {...props} rows={data.rows} columns={keys.map((key) => statisticOf(fishery, key))} />
      <div class="key">
        <label class="tick">
          <input
            type="checkbox"
            checked={Boolean(query.errors)}
            onChange={() => update({ errors: query.errors ? undefined : "1" })}
          />
          {t("Show Monte Carlo errors")}
        </label>
        <span class="pair">
          <select
            aria-label={t("Add a column")}
            value=""
            onChange={({ currentTarget: { value } }) =>
              update({ columns: [query.columns, value].filter(Boolean).join() })
            }
          >
            <option value="" disabled>
              {t("Add a column…")}
            </option>
            {fishery.statistics
              .filter(({ key }) => !keys.includes(key))
              .map(({ key, label }) => (
                <option key={key} value={key}>
                  {label}
                </option>
              ))}
          </select>
        </span>
        {query.columns && (
          <button type="button" class="quiet" onClick={() => update({ columns: undefined })}>
            {t("Remove added columns")}
          </button>
        )}
      </div>
    </>
  );
}
