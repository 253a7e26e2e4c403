import { useEffect, useRef, useState } from "preact/hooks";
import { answer, api, type Schemas } from "../api/client";
import { useLatest } from "../api/useLatest";
import { t } from "../language/messages";
import { update } from "../shell/address";
import { asTyped, number, withUnit } from "../shell/format";
import { Notice } from "../shell/Notice";

function Lines({ title, lines }: { title: string; lines: Schemas["Line"][] }) {
  const shown = ({ value, unit }: Schemas["Line"]) => {
    if (value === null) return t("missing");
    const text = Math.abs(value) >= 100 ? number(value) : asTyped(Number(value.toPrecision(3)));
    return unit.startsWith("%") ? text + unit : withUnit(text, unit);
  };
  return (
    <div>
      <h3>{title}</h3>
      <dl>
        {lines.map((line) => (
          <div key={line.label}>
            <dt>{line.label}</dt>
            <dd>{shown(line)}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
}

/** One future, a year at a time. */
export function Replay({ request, year }: { request: Schemas["ReplayRequest"]; year?: string }) {
  const { data, failure } = useLatest(request, (body) => answer(api.POST("/api/v1/replay", { body })));
  const card = useRef<HTMLElement>(null);
  const [seen, setSeen] = useState(false);
  const years = data?.years ?? [];
  const place = Math.max(
    years.findIndex((step) => String(step.year) === year),
    0,
  );
  const step = years[place];
  const effort = step?.next_effort ?? undefined;
  const move = (to: number) => update({ year: String(years[to]?.year) }, "year");
  useEffect(() => {
    if (data && !seen) card.current?.scrollIntoView({ block: "nearest", behavior: "smooth" });
    setSeen(Boolean(data));
  }, [data]);

  return (
    <section class="card replay" aria-label={t("One future, step by step")} ref={card}>
      <div class="heading">
        <h2>
          {data && step
            ? t("{future} ({model}) in {year}", {
                future: data.label,
                model: data.om,
                year: String(step.year),
              })
            : (data?.label ?? t("Replaying…"))}
        </h2>
        {step && (
          <span class="stepper">
            <button type="button" disabled={place === 0} onClick={() => move(place - 1)}>
              ← {t("Earlier")}
            </button>
            <input
              type="range"
              aria-label={t("Year of this future")}
              aria-valuetext={String(step.year)}
              min={0}
              max={years.length - 1}
              value={place}
              onInput={(event) => move(event.currentTarget.valueAsNumber)}
            />
            <button type="button" disabled={place === years.length - 1} onClick={() => move(place + 1)}>
              {t("Later")} →
            </button>
          </span>
        )}
        <button type="button" class="quiet" onClick={() => update({ worm: undefined, year: undefined })}>
          {t("Close")}
        </button>
      </div>
      <Notice failure={failure} />
      {data && !step && (
        <p>{t("The rule makes no decision in one year. Project further, under Assumptions.")}</p>
      )}
      {step && (
        <div class="steps">
          <Lines title={t("What was observed")} lines={step.observed} />
          <Lines title={t("What the rule made of it")} lines={step.working} />
          <div>
            <h3>
              {effort === undefined
                ? t("The TAC for {year}", { year: String(step.year + 1) })
                : t("The effort limit for {year}", { year: String(step.year + 1) })}
            </h3>
            <p class="value">
              <strong>{number(effort === undefined ? (step.next_tac ?? 0) : 100 * effort)}</strong>{" "}
              {effort === undefined ? "t" : "%"}
            </p>
            <p class="help">{step.notes.join(" ") || t("No limit applied.")}</p>
            <Lines title={t("The truth, which the rule cannot see")} lines={step.truth} />
          </div>
        </div>
      )}
    </section>
  );
}
