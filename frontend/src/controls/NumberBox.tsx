import { useState } from "preact/hooks";

interface Props {
  label: string;
  value: number | null;
  describedBy?: string;
  /** Why a value cannot be taken, if it cannot. The server checks the rest. */
  refuse?: (value: number) => string | undefined;
  onProblem: (problem: string | undefined) => void;
  onChange: (value: number) => void;
}

/** Takes a typed number on Enter or on leaving, and until then shows what is being typed. */
export function NumberBox({ label, value, describedBy, refuse, onProblem, onChange }: Props) {
  const [draft, setDraft] = useState<{ text: string; over: number | null }>();
  const typed = draft?.over === value ? draft.text : undefined;

  function commit(text: string) {
    const plain = /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?\s*$/i.test(text);
    const problem = plain ? refuse?.(Number(text)) : "Type a plain number, such as 12 or 0.5, with no comma.";
    // The box goes back to the value in use, so that what is on screen is always what was simulated.
    setDraft(undefined);
    onProblem(problem && `“${text}” was not taken. ${problem}`);
    if (!problem) onChange(Number(text));
  }

  return (
    <input
      class="number"
      inputMode="decimal"
      autoComplete="off"
      aria-label={label}
      aria-describedby={describedBy}
      disabled={value === null}
      value={typed ?? (value === null ? "off" : String(value))}
      onInput={(event) => setDraft({ text: event.currentTarget.value, over: value })}
      onChange={(event) => commit(event.currentTarget.value)}
    />
  );
}
