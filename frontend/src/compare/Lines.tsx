import type { ComponentChildren } from "preact";
import type { Schemas } from "../api/client";
import { t } from "../language/messages";
import type { Patch } from "../shell/address";
import { Link } from "../shell/Link";
import { Badge } from "../verdict/Badge";
import { Objectives } from "../verdict/Objectives";
import { lengthsOf } from "./layout";

export interface Line {
  label: string;
  card: Schemas["Card"];
  objectives: Schemas["VerdictInfo"][];
  /** Its place. The baseline has none, nor has a rule that is out of the running. */
  rank?: number;
  baseline?: boolean;
  /** It is shown only to be complete. */
  aside?: boolean;
  note?: ComponentChildren;
  caution?: string;
  tune: Patch;
}

interface Props {
  label: string;
  lines: Line[];
  /** All that share the bars' scale. The baseline among them is marked on each bar. */
  beside?: Line[];
}

export function Standing({ objectives }: Pick<Line, "objectives">) {
  if (!objectives.every(({ met }) => met)) return <Objectives judged={objectives} missedOnly />;
  const close = objectives.some((own) => own.close);
  return (
    <ul class="objectives">
      {objectives.length > 0 && (
        <li class="met" title={objectives.map(({ label }) => label).join("\n")}>
          {close ? t("Meets every objective, but only just") : t("Meets every objective")}
        </li>
      )}
    </ul>
  );
}

/** Rules one above another, each with its verdict, catch, swings, risk and objectives. */
export function Lines({ label, lines, beside = lines }: Props) {
  const measures = lines[0]?.card.figures ?? [];
  const all = [...lines, ...beside];
  const lengths = measures.map((_, at) => lengthsOf(all.map(({ card }) => card.figures[at]?.value)));
  const marked = all.findIndex(({ baseline }) => baseline);
  return (
    <div class="lines">
      <div class="line-head" aria-hidden="true">
        <span class="rule">{t("Rule")}</span>
        {measures.map(({ measure, label, unit }) => (
          <span key={measure}>
            {label} <span class="help">{unit === "t" ? t("tonnes") : unit}</span>
          </span>
        ))}
        <span class="standing">{t("Objectives")}</span>
      </div>
      <ol aria-label={label}>
        {lines.map(({ card: { figures, verdict }, ...line }, place) => (
          <li key={place} class={line.baseline ? "is-baseline" : line.aside ? "aside" : undefined}>
            <div class="rule">
              <span class="rank">{line.rank}</span>
              <div>
                <Link to={line.tune} aria-label={t("Open “{rule}” in Tune", { rule: line.label })}>
                  {line.label}
                </Link>
                {line.baseline ? (
                  <p class="said">{t("The baseline")}</p>
                ) : (
                  verdict && <p class={`said ${verdict.overall}`}>{verdict.finding}</p>
                )}
                {line.note && <p class="help">{line.note}</p>}
              </div>
            </div>
            {figures.map(({ measure, label, unit, shown }, at) => {
              const change = verdict?.overall === "baseline" ? undefined : verdict?.changes[measure];
              return (
                <div key={measure} class="measure" data-statistic={measure}>
                  <span class="unseen">{label}: </span>
                  <strong>{shown}</strong>
                  <span class="unseen"> {unit} </span>
                  {change && <Badge change={change} />}
                  <span class="bar" style={{ "--at": lengths[at]?.[place], "--tick": lengths[at]?.[marked] }}>
                    {marked >= 0 && <span />}
                  </span>
                </div>
              );
            })}
            <div class="standing">
              <Standing objectives={line.objectives} />
            </div>
            {line.caution && <p class="help caution">{line.caution}</p>}
          </li>
        ))}
      </ol>
    </div>
  );
}
