import type { ComponentChildren } from "preact";
import type { Fishery } from "../api/client";
import { t } from "../language/messages";
import { GLOSSARY, type TermKey } from "./glossary";

export const explain = (term: TermKey | "" = "") =>
  dispatchEvent(new CustomEvent("explain", { detail: term }));

/** Words that open the glossary. The keyboard passes over them, and reaches it by Help. */
export function Term({ of, children }: { of: TermKey; children: ComponentChildren }) {
  return (
    <button type="button" class="term" tabIndex={-1} title={t(GLOSSARY[of][1])} onClick={() => explain(of)}>
      {children}
    </button>
  );
}

/** For `rich`: a tag for each term. */
export const TERMS = Object.fromEntries(
  Object.keys(GLOSSARY).map((key) => [
    key,
    (words: ComponentChildren[]) => <Term of={key as TermKey}>{words}</Term>,
  ]),
);

/** The fishery's own abbreviations, to stand under any text that may use them. */
export function Abbreviations({ fishery }: { fishery: Fishery }) {
  const entries = Object.entries(fishery.glossary);
  if (!entries.length) return null;
  return (
    <dl class="abbreviations help">
      {entries.map(([term, meaning]) => (
        <div key={term}>
          <dt>{term}</dt> <dd>{meaning}</dd>
        </div>
      ))}
    </dl>
  );
}
