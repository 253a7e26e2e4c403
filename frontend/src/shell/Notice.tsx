import type { ComponentChildren } from "preact";
import type { Control, Failure } from "../api/client";
import { capital } from "./format";

/** The server's message, with the names of parameters put as their controls' labels. */
export function inWords(failure: Failure, controls: Control[] = []): string {
  const labels = new Map(controls.map((control) => [control.key, `“${capital(control.label)}”`]));
  const field = failure.field?.replace(/^(assumptions|pinned|search|rules\.\d+|objectives\.\d+)\./, "") ?? "";
  const problem = failure.field ? failure.message.slice(failure.field.length + 2) : failure.message;
  const plain = problem
    .replace(/ Choose from: .*/, "")
    .replace(/\b[a-z]+_[a-z_]+\b/g, (key) => labels.get(key) ?? key);
  const words = labels.has(field)
    ? `${labels.get(field)}: ${plain}`
    : /^must /.test(plain)
      ? `${field} ${plain}`
      : plain;
  const objective = /^objectives\.(\d+)/.exec(failure.field ?? "");
  return (
    (objective ? `Objective ${Number(objective[1]) + 1}: ${words}` : capital(words)) +
    (/[.?]$/.test(words) ? "" : ".")
  );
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
        {inWords(failure, controls)} {failure.offline && "This page will carry on when it is back."}
      </span>
      {!failure.offline && children}
    </div>
  );
}
