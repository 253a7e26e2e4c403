import { marked } from "./glossary";

export const explain = (term = "") => dispatchEvent(new CustomEvent("explain", { detail: term }));

/** A text whose technical terms open the glossary. The keyboard passes over them, and reaches it by Help. */
export function Terms({ text = "" }: { text?: string }) {
  return (
    <>
      {marked(text).map(([words, entry]) =>
        entry ? (
          <button
            key={entry.term}
            type="button"
            class="term"
            tabIndex={-1}
            title={entry.meaning}
            onClick={() => explain(entry.term)}
          >
            {words}
          </button>
        ) : (
          words
        ),
      )}
    </>
  );
}
