import { useEffect, useState } from "preact/hooks";
import type { Value, Values } from "../api/client";

/** The address holds the whole state, as a flat query. A patch's undefined entries are removed. */
export type Query = Readonly<Record<string, string>>;
export type Patch = Record<string, string | undefined>;

const GESTURE_MS = 1500;
// Safari allows about three changes of address a second.
const WRITE_MS = 350;

const read = (): Query => Object.fromEntries(new URLSearchParams(location.search));
const listeners = new Set<(query: Query) => void>();
let current = read();
let gesture = { name: "", at: 0 };
let timer = 0;

export function link(query: Query | Patch): string {
  const search = new URLSearchParams(defined(query)).toString();
  return search ? `/?${search}` : "/";
}

function defined(patch: Patch): Query {
  return Object.fromEntries(Object.entries(patch).filter(([, value]) => value !== undefined)) as Query;
}

function publish(query: Query) {
  current = query;
  for (const listener of listeners) listener(query);
}

/** Write out a change that is still waiting. */
export function settle() {
  if (timer) history.replaceState(null, "", link(current));
  clearTimeout(timer);
  timer = 0;
}

/** Change the state. Changes that follow each other under one gesture's name are one step for Back. */
export function update(patch: Patch, name = "") {
  const next = defined({ ...current, ...patch });
  if (link(next) === link(current)) return;
  if (name && name === gesture.name && Date.now() - gesture.at < GESTURE_MS) {
    timer ||= window.setTimeout(settle, WRITE_MS);
  } else {
    settle();
    history.pushState(null, "", link(next));
  }
  gesture = { name, at: Date.now() };
  dispatchEvent(new Event("moved"));
  publish(next);
}

export const plainName = (fishery = "") => fishery.split("@")[0];

/** Go to a state that keeps nothing of this one, but for a meeting on the same fishery. */
export function go(query: Patch) {
  const meeting = plainName(query.fishery) === plainName(current.fishery) ? current.meeting : undefined;
  update({ ...without(current, ""), meeting, ...query });
}

/** Take a state that the user did not ask for: it is no step for Back, and no move of theirs. */
export function mirror(query: Patch) {
  if (link(query) === link(current)) return;
  settle();
  history.replaceState(null, "", link(query));
  publish(defined(query));
}

addEventListener("focusout", settle);
addEventListener("popstate", () => {
  clearTimeout(timer);
  timer = 0;
  gesture = { name: "", at: 0 };
  publish(read());
});

export function useAddress(): Query {
  const [query, setQuery] = useState(current);
  useEffect(() => {
    listeners.add(setQuery);
    setQuery(current);
    return () => listeners.delete(setQuery);
  }, []);
  return query;
}

function parse(text: string): Value {
  const words: Values = { off: null, true: true, false: false };
  if (Object.hasOwn(words, text)) return words[text] ?? null;
  return text.trim() && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** The values stored under a prefix, such as `set.`. */
export function under(query: Query, prefix: string): Values {
  const own = Object.entries(query).filter(([key]) => key.startsWith(prefix));
  return Object.fromEntries(own.map(([key, text]) => [key.slice(prefix.length), parse(text)]));
}

export function without(query: Query, prefix: string): Patch {
  const own = Object.keys(query).filter((key) => key.startsWith(prefix));
  return Object.fromEntries(own.map((key) => [key, undefined]));
}

/** A patch that leaves exactly these values under a prefix. */
export function storing(query: Query, prefix: string, values: Values): Patch {
  const stored = Object.entries(values).map(([key, value]) => [prefix + key, String(value ?? "off")]);
  return { ...without(query, prefix), ...Object.fromEntries(stored) };
}
