import { useState } from "preact/hooks";
import type { Fishery, Schemas } from "../api/client";
import { Fold } from "../controls/Fold";
import { listed, t } from "../language/messages";
import type { Query } from "../shell/address";
import { type Line, Lines } from "./Lines";
import { type Compared, type Row, toTune } from "./request";

export const AT_FIRST = 5;

export function Scorecard({ fishery, query, data }: { fishery: Fishery; query: Query; data: Compared }) {
  const { scorecard, rows } = data;
  const [all, showAll] = useState(false);
  function lineOf({ number, card, why_folded }: Schemas["ScorecardLine"]): Line {
    const row = rows[number] as Row;
    const words = { label: row.label, note: why_folded, caution: row.warnings.join(" ") };
    return { ...words, card, objectives: row.objectives, tune: toTune(fishery, query, row) };
  }
  const baseline = scorecard.baseline ? [{ ...lineOf(scorecard.baseline), baseline: true }] : [];
  const ranked = scorecard.ranked.map((line, place) => ({ ...lineOf(line), rank: place + 1 }));
  const shown = [...baseline, ...(all ? ranked : ranked.slice(0, AT_FIRST))];
  const folded = scorecard.folded.map((line) => ({ ...lineOf(line), aside: true }));
  const beaten = rows.filter(({ beaten_by }) => beaten_by !== null).length;
  const alike = rows.filter(({ same_as }) => same_as !== null).length;
  const reasons = [
    beaten && t("{count, plural, one {# rule} other {# rules}} that another beats", { count: beaten }),
    alike && t("{count, plural, one {# rule} other {# rules}} much the same as another", { count: alike }),
  ].filter((reason) => reason !== 0);
  const hidden = ranked.length - AT_FIRST;

  return (
    <section class="card scorecard" aria-label={t("The scorecard")}>
      {shown.length > 0 && (
        <Lines label={t("The baseline, and then the best rules in order")} lines={shown} />
      )}
      {hidden > 0 && (
        <button type="button" class="quiet" aria-expanded={all} onClick={() => showAll(!all)}>
          {all
            ? t("Show fewer")
            : t("Show {count, plural, one {# more rule} other {# more rules}} that no other beats", {
                count: hidden,
              })}
        </button>
      )}
      {rows
        .filter(({ error }) => error)
        .slice(0, AT_FIRST)
        .map(({ number, label, error }) => (
          <p key={number} class="warning">
            {t("“{rule}” failed: {reason}", { rule: label, reason: error ?? "" })}
          </p>
        ))}
      <p class="help ranked-by">
        {scorecard.ranking} {scorecard.baseline && t("The tick on each bar is the baseline.")}
      </p>
      {folded.length > 0 && (
        <Fold title={t("Folded away: {reasons}", { reasons: listed(reasons as string[]) })}>
          <Lines label={t("The rules that are folded away")} lines={folded} beside={shown} />
          {beaten + alike > folded.length && (
            <p class="help">{t("The rest are in the full table, below.")}</p>
          )}
        </Fold>
      )}
      <Fold title={t("The objectives, and what counts as better")}>
        <div class="explained">
          <ul>
            {data.objectives.map((label) => (
              <li key={label}>{label}</li>
            ))}
          </ul>
          <p>
            {scorecard.method}{" "}
            {t(
              "One rule beats another if it is better on catch, swings, risk or closures, worse on none, and meets every objective that the other meets.",
            )}
          </p>
        </div>
      </Fold>
    </section>
  );
}
