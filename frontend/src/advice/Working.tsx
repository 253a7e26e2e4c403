import type { Schemas } from "../api/client";
import { Chart } from "../charts/Chart";
import { t } from "../language/messages";
import { Table } from "../shell/Table";
import { stepValue } from "./amounts";
import { CatchOptions } from "./CatchOptions";

export function Working({ advised, figures, ...said }: Schemas["Worked"]) {
  return (
    <>
      {advised.catch_options && <CatchOptions {...advised.catch_options} />}
      <div class="beside">
        {figures.trends && (
          <section class="card" aria-label={t("The trends")}>
            <Chart name="trends" title={t("What the rule sees")} figure={figures.trends} />
          </section>
        )}
        <section class="card steps" aria-label={t("The working")}>
          <h2>{t("The working")}</h2>
          <p>{advised.description}</p>
          <Table label={t("Step by step")}>
            <tbody>
              {advised.steps.map(({ label, value, unit }) => (
                <tr key={label}>
                  <th scope="row">{label}</th>
                  <td class="figure">{stepValue(value, unit)}</td>
                </tr>
              ))}
            </tbody>
          </Table>
        </section>
      </div>
      <section class="card" aria-label={t("Exceptional circumstances")}>
        {figures.predicted ? (
          <Chart
            name="predicted"
            title={t("New values and their predicted range")}
            figure={figures.predicted}
          />
        ) : (
          <h2>{said.exceptional_finding}</h2>
        )}
        {said.exceptional_details.map((detail) => (
          <p key={detail}>{detail}</p>
        ))}
        {advised.exceptional.status === "flagged" && (
          <p class="help">
            {t("That is a reason to look closely, and not in itself a reason to leave the rule.")}
          </p>
        )}
      </section>
    </>
  );
}
