import { t } from "../language/messages";
import { type Query, update } from "./address";

const KNOWN = new RegExp(
  `^(${[
    "fishery|screen|model|tab|meeting|show|join",
    "oms|replicates|years|seed|assume\\..+",
    "rule|set\\..+|pin|pin\\..+|across|draw|worm|year|more|front|for",
    "rules|grid|vary\\..+",
    "job|source|view|chosen|plot|x|y|sort|errors|columns|pair|level|sector|matters\\.(catch|safety|stability|sector)",
    "search|goal|find\\..+",
    "example|simulation",
  ].join("|")})$`,
);

/** A mistyped link must not pass for the results that it was meant to show. */
export function StrayKeys({ query }: { query: Query }) {
  const stray = Object.keys(query).filter((key) => !KNOWN.test(key));
  if (!stray.length) return null;
  return (
    <div class="notice" role="alert">
      {t("This link has a part that hcrlab does not know, and has not used: {keys}.", {
        keys: stray.map((key) => `“${key}”`).join(", "),
      })}
      <button type="button" onClick={() => update(Object.fromEntries(stray.map((key) => [key, undefined])))}>
        {t("Carry on without it")}
      </button>
    </div>
  );
}
