import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { useAction } from "../api/useAction";
import { Problems, problemsOf } from "./Field";

/** The texts of a form, and the props that tie a Field to one of them. */
export function useTexts(initial: Record<string, string> = {}) {
  const [texts, setTexts] = useState(initial);
  const text = (key: string) => texts[key] ?? "";
  const field = (key: string) => ({
    value: text(key),
    onChange: (value: string) => setTexts((now) => ({ ...now, [key]: value })),
  });
  return { text, field, clear: () => setTexts(initial) };
}

interface Props {
  label: string;
  verb: string;
  class?: string;
  onSubmit: () => Promise<unknown>;
  children?: ComponentChildren;
}

/** A form with its button, which says why if it is refused. */
export function Form({ label, verb, onSubmit, children, ...rest }: Props) {
  const action = useAction();
  function submit(event: Event) {
    if (event.target !== event.currentTarget) return; // from a dialog inside it
    event.preventDefault();
    action.run(onSubmit);
  }
  return (
    <form aria-label={label} class={`stack ${rest.class ?? ""}`} onSubmit={submit}>
      {children}
      <Problems problems={problemsOf(action.failure)} />
      <div class="buttons">
        <button type="submit" class="primary" disabled={action.busy}>
          {verb}
        </button>
      </div>
    </form>
  );
}
