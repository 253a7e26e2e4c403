import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { useAction } from "../api/useAction";
import { Problems, problemsOf } from "./Field";

/** The texts of a form, and the props that tie a Field to one. With a `draft` name, they outlive the form in this tab. */
export function useTexts(initial: Record<string, string> = {}, draft?: string) {
  const [texts, setTexts] = useState<typeof initial>(
    () => JSON.parse((draft && sessionStorage.getItem(draft)) || "null") ?? initial,
  );
  if (draft) sessionStorage.setItem(draft, JSON.stringify(texts));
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
  /** The names of the server's fields, in this form's words. */
  labels?: Record<string, string>;
  onSubmit: () => Promise<unknown>;
  children?: ComponentChildren;
}

/** A form with its button, which says why if it is refused. */
export function Form({ label, verb, onSubmit, labels, children, ...rest }: Props) {
  const action = useAction();
  function submit(event: Event) {
    if (event.target !== event.currentTarget) return; // from a dialog inside it
    event.preventDefault();
    action.run(onSubmit);
  }
  return (
    <form aria-label={label} class={`stack ${rest.class ?? ""}`} onSubmit={submit}>
      {children}
      <Problems problems={problemsOf(action.failure)} labels={labels} />
      <div class="buttons">
        <button type="submit" class="primary" disabled={action.busy}>
          {verb}
        </button>
      </div>
    </form>
  );
}
