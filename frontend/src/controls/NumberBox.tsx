import { useState } from "preact/hooks";
import { t } from "../language/messages";
import { asTyped, parseNumber } from "../shell/format";

interface Props {
  label: string;
  value: number | null;
  /** Show a plus sign before a value above zero. */
  signed?: boolean;
  describedBy?: string;
  /** Why a value cannot be taken, if it cannot. The server checks the rest. */
  refuse?: (value: number) => string | undefined;
  onProblem: (problem: string | undefined) => void;
  onChange: (value: number) => void;
}

/** Takes a typed number on Enter or on leaving, and until then shows what is being typed. */
export function NumberBox({ label, value, signed, describedBy, refuse, onProblem, onChange }: Props) {
  const [draft, setDraft] = useState<{ text: string; over: number | null }>();
  const typed = draft?.over === value ? draft.text : undefined;
  const shown = typed ?? (value === null ? t("off") : (signed && value > 0 ? "+" : "") + asTyped(value));

  function commit(text: string) {
    const number = parseNumber(text);
    const problem =
      number === undefined
        ? t("Type a plain number, such as 1200 or 0.5, with no mark between thousands.")
        : refuse?.(number);
    // The box goes back to the value in use, so that what is on screen is always what was simulated.
    setDraft(undefined);
    onProblem(problem && t("“{text}” was not taken. {why}", { text, why: problem }));
    if (!problem) onChange(number as number);
  }

  return (
    <input
      class="number"
      inputMode={signed ? "text" : "decimal"}
      autoComplete="off"
      aria-label={label}
      aria-describedby={describedBy}
      disabled={value === null}
      style={{ "--digits": Math.max(shown.length, 2) }}
      value={shown}
      onInput={(event) => setDraft({ text: event.currentTarget.value, over: value })}
      onChange={(event) => commit(event.currentTarget.value)}
    />
  );
}
