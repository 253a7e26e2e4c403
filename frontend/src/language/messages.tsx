import { IntlMessageFormat } from "intl-messageformat";
import type { ComponentChildren } from "preact";

/** A message is its own English text, in ICU's syntax. The server's catalogue has the translations. */
type Fields = Record<string, string | number>;
type RichFields = Record<string, ComponentChildren | ((inner: ComponentChildren[]) => ComponentChildren)>;

let spoken = { language: "en", messages: {} as Record<string, string> };
const formats = new Map<string, IntlMessageFormat>();

export const language = () => spoken.language;
/** British English has no comma before the last of a list, and writes the day first. */
export const locale = () => (spoken.language === "en" ? "en-GB" : spoken.language);

export function speak(catalogue: typeof spoken) {
  spoken = catalogue;
  formats.clear();
}

const translated = (message: string) =>
  Object.hasOwn(spoken.messages, message) ? (spoken.messages[message] as string) : message;

function formatOf(message: string) {
  if (!formats.has(message)) formats.set(message, new IntlMessageFormat(translated(message), locale()));
  return formats.get(message) as IntlMessageFormat;
}

/** A message in the reader's language. It must be a plain string literal, for the catalogue to find it. */
export const t = (message: string, fields?: Fields) =>
  fields ? (formatOf(message).format(fields) as string) : translated(message);

/** Likewise, where a field is an element, or a `<tag>` is drawn by the function of that name. */
export const rich = (message: string, fields: RichFields) => (
  <>{formatOf(message).format<ComponentChildren>(fields as never)}</>
);

/** Marks a message that is declared before any language is known. Show it with `t`. */
export const msg = (message: string) => message;

export const listed = (parts: string[]) => new Intl.ListFormat(locale()).format(parts);
