import type { Statistic, Summary } from "../api/client";
import { t } from "../language/messages";
import { asTyped, headline, interval, labelOf, scale, withUnit } from "../shell/format";
import { Table } from "../shell/Table";

export function SummaryCell({
  about,
  summary,
  shade,
  error,
  neverFishes,
}: {
  about: Statistic;
  summary?: Summary;
  shade?: string;
  /** Show the Monte Carlo error of the mean, in place of the range. */
  error?: boolean;
  /** Such a rule has no swings to speak of. */
  neverFishes?: boolean;
}) {
  if (neverFishes && about.swings) return <td class="figure">–</td>;
  if (!summary) return <td class="figure">…</td>;
  return (
    <td class="figure" style={{ background: shade }}>
      {withUnit(headline(about, summary), about.unit === "%" ? "%" : "")}
      {error ? (
        <span class="help">
          ±{" "}
          {summary.se === null
            ? t("unknown")
            : asTyped(Number((summary.se * scale(about.unit)).toPrecision(2)))}
        </span>
      ) : (
        about.headline === "median" && <span class="help">{interval(about, summary)}</span>
      )}
    </td>
  );
}

interface Props {
  statistics: Statistic[];
  columns: [string, Record<string, Summary>][];
  neverFishes?: boolean;
}

/** Statistics, down; rules or sets of futures, across. */
export function StatisticsTable({ statistics, columns, neverFishes }: Props) {
  return (
    <>
      {statistics.some((about) => about.headline === "median") && (
        <p class="help">
          {t(
            "Medians, with the range of 9 in 10 futures beneath. Risks and shares of years are averages over all futures.",
          )}
        </p>
      )}
      <Table label={t("Statistics")}>
        <thead>
          <tr>
            <th>{t("Statistic")}</th>
            {columns.map(([label]) => (
              <th key={label} class="figure">
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {statistics.map((about) => (
            <tr key={about.key}>
              <th scope="row">
                {labelOf(about)}
                <span class="help">
                  {about.sentence} {about.better === "higher" && t("The higher, the better.")}
                  {about.better === "lower" && t("The lower, the better.")}
                </span>
              </th>
              {columns.map(([label, table]) => (
                <SummaryCell key={label} about={about} summary={table[about.key]} neverFishes={neverFishes} />
              ))}
            </tr>
          ))}
        </tbody>
      </Table>
    </>
  );
}
