import type { Schemas } from "../api/client";
import { t } from "../language/messages";

type Judgement = Pick<Schemas["VerdictInfo"], "label" | "met" | "close">;

function inWords({ label, met, close }: Judgement) {
  if (met === null) return t("Not judged: {objective}", { objective: label });
  if (met) return close ? t("Only just: {objective}", { objective: label }) : label;
  return close
    ? t("Just missed: {objective}", { objective: label })
    : t("Not met: {objective}", { objective: label });
}

/** In words, with those that are missed first. `missedOnly` leaves out those that are clearly met. */
export function Objectives({ judged, missedOnly }: { judged: Judgement[]; missedOnly?: boolean }) {
  const shown = judged.filter(({ met }) => !missedOnly || !met).sort((a, b) => Number(a.met) - Number(b.met));
  return (
    <ul class="objectives" aria-label={t("Objectives")}>
      {shown.map((own) => (
        <li key={own.label} class={own.met === null ? "unjudged" : own.met ? "met" : "missed"}>
          {own.met && <span class="unseen">{t("Met:")} </span>}
          {inWords(own)}
        </li>
      ))}
    </ul>
  );
}
