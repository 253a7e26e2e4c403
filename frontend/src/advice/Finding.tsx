import type { Schemas } from "../api/client";
import { t } from "../language/messages";
import { amountOf, setsEffort, tonnes } from "./amounts";

type Worked = Schemas["Worked"];

const MARKS = { clear: "✓", flagged: "!", incomplete: "?", unchecked: "?" };

/** The check for exceptional circumstances, which stands wherever the TAC does. */
export function Check({ worked }: { worked: Worked }) {
  const { status } = worked.advised.exceptional;
  return (
    <p class={`check ${status}`}>
      <span aria-hidden="true">{MARKS[status]}</span>
      {worked.exceptional_finding}
    </p>
  );
}

function headings({ year, example, ...amounts }: Schemas["Advised"]) {
  const before = { year: year - 1 };
  if (setsEffort(amounts))
    return [
      example
        ? t("The example's effort limit for {year}", { year })
        : t("The rule's effort limit for {year}", { year }),
      t("The effort limit of {year}", before),
    ];
  return [
    example ? t("The example's TAC for {year}", { year }) : t("The rule's TAC for {year}", { year }),
    t("The TAC of {year}", before),
  ];
}

export function Result({ advised }: { advised: Schemas["Advised"] }) {
  const { tac, last_tac, last_effort, sectors, sector_labels = {}, limits, fallbacks, notes } = advised;
  const [now, before] = headings(advised);
  const split = Object.entries(sectors);
  return (
    <section class="card result" aria-label={t("The TAC")}>
      <dl class="totals">
        <div class="tac">
          <dt>{now}</dt>
          <dd>{amountOf(advised)}</dd>
        </div>
        {(last_tac ?? last_effort ?? null) !== null && (
          <div>
            <dt>{before}</dt>
            <dd>{amountOf({ tac: last_tac, effort: last_effort })}</dd>
          </div>
        )}
        {setsEffort(advised) && tac !== null && (
          <div>
            <dt>{t("TAC")}</dt>
            <dd>{tonnes(tac)}</dd>
          </div>
        )}
      </dl>
      {advised.fleet_limits?.map((said) => (
        <p key={said}>{said}</p>
      ))}
      {advised.adopted_despite?.map((said) => (
        <p key={said} class="warning">
          <strong>{said}</strong>
        </p>
      ))}
      <p>{limits.join(" ") || t("No floor, ceiling or other limit changed the result.")}</p>
      {[...fallbacks, ...notes].map((said) => (
        <p key={said} class="warning">
          {said}
        </p>
      ))}
      {split.length > 1 && (
        <>
          <h2>{t("Its split, by the shares that were simulated")}</h2>
          <dl class="split">
            {split.map(([label, share]) => (
              <div key={label}>
                <dt>{sector_labels[label] ?? label}</dt>
                <dd>{tonnes(share)}</dd>
              </div>
            ))}
          </dl>
        </>
      )}
    </section>
  );
}

/** In the TAC's place, until there is one. */
export function StillNeeded({ lacking, mistakes }: { lacking: string[]; mistakes: string[] }) {
  return (
    <section class="card result" aria-label={t("What is still needed")}>
      <h2>{t("What is still needed")}</h2>
      {mistakes.map((said) => (
        <p key={said} class="notice" role="alert">
          {said}
        </p>
      ))}
      <div role="status">
        {lacking.length > 0 && (
          <ul class="lacking">
            {lacking.map((said) => (
              <li key={said}>{said}</li>
            ))}
          </ul>
        )}
      </div>
      <p class="help">
        {t("Type, paste or upload the data. The TAC appears here once the rule has all it needs.")}
      </p>
    </section>
  );
}
