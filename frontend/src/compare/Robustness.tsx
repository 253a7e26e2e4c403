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

function Cell({ cell }: { cell: Schemas["Cell"] }) {
  return (
    <td class={`${cell.state}${cell.close ? " near" : ""}`}>
      <div>
        <strong>{cell.words}</strong>
        {cell.risk && <span>{t("{catch} · risk {risk}", { catch: cell.catch, risk: cell.risk })}</span>}
      </div>
      {cell.missed.map((label) => (
        <p key={label}>{label}</p>
      ))}
    </td>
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
  const groups = [
    [false, t("The main models, which the scorecard pools")],
    [true, t("Robustness tests: what if the world is different?")],
  ] as const;
  return (
    <section class="card robustness" aria-label={t("Where each rule breaks")} aria-busy={busy}>
      <h2>{data && !busy && !failure ? data.finding : t("Where each rule breaks")}</h2>
      <p class="help">
        {busy
          ? t("Trying each rule on every model…")
          : t(
              "Each model is one idea of how the stock works, and the objectives are judged on it alone. The figures are the typical catch, and the risk in {unit}.",
              { unit: about?.unit ?? "" },
            )}
      </p>
      {!busy && <Notice failure={failure} />}
      {data && !failure && (
        <Table label={t("Each rule on each model")}>
          <thead>
            <tr>
              <th>{t("Model")}</th>
              {data.labels.map((label, place) => (
                <th key={place} scope="col">
                  {label}
                  <span class="help">{data.tallies[place]}</span>
                </th>
              ))}
            </tr>
          </thead>
          {groups.map(([test, title]) => {
            const models = data.models.filter(({ robustness }) => robustness === test);
            return (
              models.length > 0 && (
                <tbody key={title}>
                  <tr class="group">
                    <th scope="rowgroup" colSpan={data.rules.length + 1}>
                      <span>{title}</span>
                    </th>
                  </tr>
                  {models.map(({ om, label, description, cells }) => (
                    <tr key={om}>
                      <th scope="row" title={description}>
                        {label} <span class="code">{om}</span>
                      </th>
                      {cells.map((cell, place) => (
                        <Cell key={place} cell={cell} />
                      ))}
                    </tr>
                  ))}
                </tbody>
              )
            );
          })}
        </Table>
      )}
      {data?.notes.map((note) => (
        <p key={note} class="help">
          {note}
        </p>
      ))}
    </section>
  );
}
