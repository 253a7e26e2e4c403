import type { ComponentChildren } from "preact";
import type { Change, Verdict } from "../api/client";
import { t } from "../language/messages";
import { Badge } from "./Badge";

interface Props {
  verdict: Verdict;
  keys: string[];
  class: string;
  /** What stands in for a measure's plain label. */
  labelled?: (key: string, label: string) => ComponentChildren;
}

/** Each measure, with how it differs from the baseline's. */
export function Measures({ verdict, keys, labelled, ...rest }: Props) {
  return (
    <dl class={`measures ${rest.class}${keys.length > 4 ? " crowded" : ""}`}>
      {keys.map((key) => {
        const change = verdict.changes[key] as Change;
        return (
          <div key={key} data-statistic={key}>
            <dt>{labelled?.(key, change.label) ?? change.label}</dt>
            <dd class="value">
              <strong>{change.value}</strong> {change.unit}
            </dd>
            {verdict.overall !== "baseline" && (
              <>
                <dd class="change">
                  <Badge change={change} />
                </dd>
                <dd class="before">{t("Baseline: {value}", { value: change.baseline })}</dd>
              </>
            )}
          </div>
        );
      })}
    </dl>
  );
}

/** The verdict as one would say it. */
export const spoken = (verdict: Verdict, keys: string[]) =>
  [
    verdict.headline,
    ...keys.map((key) => {
      const { label, value, unit, words } = verdict.changes[key] as Change;
      return `${label}: ${value} ${unit}${verdict.overall === "baseline" ? "" : `, ${words}`}`;
    }),
    ...verdict.missed.map((objective) => t("Not met: {objective}", { objective })),
  ].join(". ");
