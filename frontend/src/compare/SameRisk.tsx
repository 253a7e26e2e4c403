import { useState } from "preact/hooks";
import { answer, api, type Fishery } from "../api/client";
import { useLatest } from "../api/useLatest";
import { t } from "../language/messages";
import { type Query, update } from "../shell/address";
import { asTyped, parseNumber } from "../shell/format";
import { Notice } from "../shell/Notice";
import { Lines } from "./Lines";
import { type Compared, onFutures, type Source, toTune } from "./request";

const BASELINE = "baseline";

interface Props {
  fishery: Fishery;
  query: Query;
  source: Source;
  /** It changes when the rules or the objectives do. */
  edition: unknown;
  data: Compared;
}

/** The address's `level` is the risk to hold, in 100, or the baseline's. */
export function SameRisk(props: Props) {
  const { query, data } = props;
  const risk = data.scorecard.baseline?.card.figures.find(({ measure }) => measure === data.risk);
  const held = Number(query.level) ? asTyped(Number(query.level)) : "";
  const [typed, type] = useState<{ text: string; over?: string; refused?: boolean }>();
  if (!risk) return null;
  const { text = held, refused = false } = (typed?.over === query.level && typed) || {};

  function tune(event: Event) {
    event.preventDefault();
    const value = parseNumber(text);
    if (text.trim() && !(value && value > 0 && value < 100))
      return type({ text, over: query.level, refused: true });
    update({ level: value ? String(value) : BASELINE });
  }

  return (
    <section class="card same-risk" aria-label={t("At the same risk")}>
      <form onSubmit={tune}>
        <p>
          <strong>{t("Is it a better rule, or only a bolder one?")}</strong>{" "}
          <span class="help">
            {t("The fair test is to give every rule the same risk, and then compare.")}
          </span>
        </p>
        <label class="pair">
          {t("Risk")}
          <input
            class="number"
            inputMode="decimal"
            placeholder={risk.shown}
            value={text}
            aria-invalid={refused}
            onInput={({ currentTarget }) => type({ text: currentTarget.value, over: query.level })}
          />
          {risk.unit}
        </label>
        <button type="submit" class="primary">
          {t("Tune each to the same risk")}
        </button>
      </form>
      {refused && (
        <p class="notice" role="alert">
          {t("Type a risk above 0 and below 100, or leave it empty for the baseline's.")}
        </p>
      )}
      {query.level && <Tuned {...props} />}
    </section>
  );
}

function Tuned({ fishery, query, source, edition }: Props) {
  const risk = query.level === BASELINE ? undefined : Number(query.level) / 100 || 0;
  const { data, failure, busy } = useLatest({ body: { ...source, risk }, edition }, ({ body }) =>
    answer(api.POST("/api/v1/compare/same-risk", { body })),
  );
  const lines = data?.rules.map((rule, place) => ({
    ...rule,
    rank: rule.reached ? place + 1 : undefined,
    baseline: rule.card.verdict?.overall === "baseline",
    aside: !rule.reached,
    note: rule.reached ? rule.words : <strong class="bad">{rule.words}</strong>,
    tune: { ...toTune(fishery, query, rule), ...onFutures(query, data.futures) },
  }));
  return (
    <div class="tuned">
      <div class="heading">
        <h2 aria-live="polite">{busy ? t("Tuning each rule…") : !failure && data?.finding}</h2>
        <button type="button" class="quiet" onClick={() => update({ level: undefined })}>
          {t("Hide")}
        </button>
      </div>
      {!busy && <Notice failure={failure} />}
      {data && lines && !busy && !failure && (
        <>
          <p class="help">{data.method}</p>
          <Lines label={t("The rules at the same risk, by catch")} lines={lines} />
          {data.notes.map((note) => (
            <p key={note} class="help footnote">
              {note}
            </p>
          ))}
        </>
      )}
    </div>
  );
}
