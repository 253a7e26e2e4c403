import type { ComponentChildren } from "preact";
import type { Control, Failure } from "../api/client";
import { msg, t } from "../language/messages";
import { capital } from "./format";

/** The inputs that are no control. A problem with the request as a whole needs no name before it. */
const INPUTS = new Map([
  ["replicates", msg("Replicates")],
  ["years", msg("Years")],
  ["seed", msg("Seed")],
  ["period", msg("Period")],
  ["name", msg("Name")],
  ["label", msg("Name")],
  ["password", msg("Password")],
  ...["rule", "oms", "weights", "statistic", "id", "meeting", "code", "revision", "seen"].map(
    (whole) => [whole, ""] as const,
  ),
]);

/** The server's message, with the names of parameters put as their controls' labels. */
export function inWords(failure: Failure, controls: Control[] = []): string {
  const labels = new Map(controls.map((control) => [control.key, `“${capital(control.label)}”`]));
  const field = failure.field?.replace(/^(assumptions|pinned|search|rules\.\d+|objectives\.\d+)\./, "") ?? "";
  const problem = failure.problem.replace(/\b[a-z]+_[a-z_]+\b/g, (key) => labels.get(key) ?? key);
  const input = labels.get(field) ?? t(INPUTS.get(field) ?? field);
  const words = input ? t("{input}: {problem}", { input, problem }) : problem;
  const objective = /^objectives\.(\d+)/.exec(failure.field ?? "");
  const whole = objective
    ? t("Objective {number}: {problem}", { number: Number(objective[1]) + 1, problem: words })
    : capital(words);
  return /[.?]$/.test(whole) ? whole : `${whole}.`;
}

interface Props {
  failure?: Failure;
  controls?: Control[];
  children?: ComponentChildren;
}

export function Notice({ failure, controls, children }: Props) {
  if (!failure) return null;
  return (
    <div class="notice" role="alert">
      <span>
        {inWords(failure, controls)} {failure.offline && t("This page will carry on when it is back.")}
      </span>
      {!failure.offline && children}
    </div>
  );
}
