import { useEffect, useState } from "preact/hooks";
import type { Fishery } from "../api/client";
import { language, locale, rich, t } from "../language/messages";
import { Dialog } from "../shell/Dialog";
import { GLOSSARY, type TermKey } from "./glossary";

interface Props {
  /** What each open screen is for. */
  screens: { label: string; about: string }[];
  /** The screen that is open. */
  here: { label: string; manual: string };
  fishery?: Fishery;
}

const strong = (words: preact.ComponentChildren[]) => <strong>{words}</strong>;

const manualLink = (page: string) => (words: preact.ComponentChildren[]) => (
  <a href={`/manual/${page}`} target="_blank" rel="noopener">
    {words}
  </a>
);

function Listed({ rows }: { rows: string[][] }) {
  return (
    <dl class="glossary">
      {rows.map(([term, meaning]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{meaning}</dd>
        </div>
      ))}
    </dl>
  );
}

/** The dialog that the header's Help and every term open. */
export function Help({ screens, here, fishery }: Props) {
  const [asked, ask] = useState<TermKey | "">();
  useEffect(() => {
    const open = (event: Event) => ask((event as CustomEvent<TermKey | "">).detail);
    addEventListener("explain", open);
    return () => removeEventListener("explain", open);
  }, []);
  if (asked === undefined) return null;
  if (asked)
    return (
      <Dialog key="term" title={t(GLOSSARY[asked][0])} onClose={() => ask(undefined)}>
        <p>{t(GLOSSARY[asked][1])}</p>
        <button type="button" class="link" onClick={() => ask("")}>
          {t("The guide, and every term")}
        </button>
      </Dialog>
    );
  const own = Object.entries(fishery?.glossary ?? {});
  const terms = Object.values(GLOSSARY).map((entry) => entry.map((words) => t(words)));
  return (
    <Dialog key="all" title={t("How hcrlab works")} wide onClose={() => ask(undefined)}>
      <ol class="first-steps">
        <li>
          {rich(
            "<strong>Move a slider.</strong> It changes the harvest control rule, which sets the catch limit (TAC) each year.",
            { strong },
          )}
        </li>
        <li>
          {rich(
            "<strong>Read the heading.</strong> Your rule and the baseline are tried on the same hundreds of futures, and it says how they differ.",
            { strong },
          )}
        </li>
        <li>
          {rich(
            "<strong>Choose your sector,</strong> to see what the rule means for you. Save the rules that you like, to compare them.",
            { strong },
          )}
        </li>
      </ol>
      <p>
        {rich(
          "In the manual, in English: <here>{screen}</here>, <concepts>the concepts</concepts>, and <all>every page</all>.",
          {
            screen: t(here.label),
            here: manualLink(`docs/${here.manual}`),
            concepts: manualLink("docs/concepts.md"),
            all: manualLink("README.md#the-manual"),
          },
        )}
      </p>
      {language() !== "en" && (
        <p class="help">
          {t("This translation was made by a language model, and no person has reviewed it.")}
        </p>
      )}
      <h3>{t("The screens")}</h3>
      <Listed rows={screens.map(({ label, about }) => [t(label), t(about)])} />
      {own.length > 0 && <h3>{fishery?.title}</h3>}
      <Listed rows={own} />
      <h3>{t("Glossary")}</h3>
      <Listed rows={terms.sort(([a = ""], [b = ""]) => a.localeCompare(b, locale()))} />
    </Dialog>
  );
}
