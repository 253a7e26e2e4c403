import { useEffect, useState } from "preact/hooks";
import { Dialog } from "../shell/Dialog";
import { Steps } from "./Guide";
import { GLOSSARY } from "./glossary";

/** The header's button, and the dialog that it and every term open. `screens` says what each open one is for. */
export function Help({ screens }: { screens: { label: string; about: string }[] }) {
  const [asked, ask] = useState<string>();
  useEffect(() => {
    const open = (event: Event) => ask((event as CustomEvent<string>).detail);
    addEventListener("explain", open);
    return () => removeEventListener("explain", open);
  }, []);
  const entry = GLOSSARY.find(({ term }) => term === asked);
  const listed = (rows: string[][]) => (
    <dl class="glossary">
      {rows.map(([term, meaning]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{meaning}</dd>
        </div>
      ))}
    </dl>
  );
  return (
    <>
      <button type="button" class="ask" onClick={() => ask("")}>
        Help
      </button>
      {entry && (
        <Dialog key="term" title={entry.term} onClose={() => ask(undefined)}>
          <p>{entry.meaning}</p>
          <button type="button" class="link" onClick={() => ask("")}>
            The guide, and every term
          </button>
        </Dialog>
      )}
      {asked === "" && (
        <Dialog key="all" title="How hcrlab works" wide onClose={() => ask(undefined)}>
          <Steps />
          <h3>The screens</h3>
          {listed(screens.map(({ label, about }) => [label, about]))}
          <h3>Glossary</h3>
          {listed(GLOSSARY.map(({ term, meaning }) => [term, meaning]))}
        </Dialog>
      )}
    </>
  );
}
