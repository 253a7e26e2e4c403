import type { ComponentChildren, InputHTMLAttributes } from "preact";
import { useId } from "preact/hooks";
import type { Failure } from "../api/client";
import { t } from "../language/messages";
import { capital, parseNumber } from "./format";

/** A typed number for a request. Text that is no plain number goes as it is, for the server to refuse by name. */
export function typed(text: string | undefined, scale = 1): number | undefined {
  if (!text?.trim()) return undefined;
  const value = parseNumber(text);
  return value === undefined ? (text as unknown as number) : Number((value / scale).toPrecision(15));
}

interface Props {
  label: string;
  value: string;
  onChange: (value: string) => void;
  unit?: string;
  help?: ComponentChildren;
  problem?: string;
  /** Values and their labels, which make it a select. */
  choices?: Record<string, string> | [string, string][];
  lines?: number;
  input?: InputHTMLAttributes<HTMLInputElement>;
}

/** One input of a form. With a unit, even an empty one, it takes a number. */
export function Field({ label, value, onChange, unit, help, problem, choices, lines, input }: Props) {
  const id = useId();
  const shared = {
    id,
    value,
    "aria-describedby": `${id}-help`,
    "aria-invalid": Boolean(problem),
    onInput: (event: Event) => onChange((event.currentTarget as HTMLInputElement).value),
  };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <span class="entry">
        {choices ? (
          <select {...shared}>
            {(Array.isArray(choices) ? choices : Object.entries(choices)).map(([choice, words]) => (
              <option key={choice} value={choice}>
                {words}
              </option>
            ))}
          </select>
        ) : lines ? (
          <textarea {...shared} rows={lines} spellcheck={false} />
        ) : (
          <input
            autoComplete="off"
            inputMode={unit === undefined ? undefined : "decimal"}
            {...input}
            {...shared}
          />
        )}
        {unit && <span class="help">{unit}</span>}
      </span>
      <p id={`${id}-help`} class={problem ? "help problem" : "help"}>
        {problem ? `${capital(problem)}.` : help}
      </p>
    </div>
  );
}

export function Tick({
  label,
  on,
  pending = false,
  onChange,
}: {
  label: ComponentChildren;
  on: boolean;
  /** Shown as neither on nor off, until the server has it. */
  pending?: boolean;
  onChange: (on: boolean) => void;
}) {
  return (
    <label class="tick">
      <input
        type="checkbox"
        checked={on}
        indeterminate={pending}
        onChange={({ currentTarget }) => {
          currentTarget.indeterminate = pending; // which a click clears
          onChange(currentTarget.checked);
        }}
      />
      {label}
    </label>
  );
}

export const problemsOf = (failure?: Failure) =>
  failure ? (failure.problems.length ? failure.problems : [failure.message]) : [];

/** Problems in full, each with its place. `labels` puts the names of fields in words. */
interface ProblemsProps {
  problems: string[];
  labels?: Record<string, string>;
}

export function Problems({ problems, labels = {} }: ProblemsProps) {
  if (!problems.length) return null;
  const said = problems.map((whole) => {
    const [, key, problem = ""] = /^(?:form\.|override\.|change\.(?:\w+\.)?)?(\w+): (.*)/s.exec(whole) ?? [];
    if (!key) return whole;
    const input = labels[key] ?? (key === "files" ? t("The tables") : capital(key.replaceAll("_", " ")));
    return t("{input}: {problem}", { input, problem });
  });
  return (
    <div class="notice" role="alert">
      <ul class="problems">
        {[...new Set(said)].map((problem) => (
          <li key={problem}>{/^\S+\.\w/.test(problem) ? problem : capital(problem)}</li>
        ))}
      </ul>
    </div>
  );
}
