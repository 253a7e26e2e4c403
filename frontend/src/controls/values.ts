import type { Control, Values } from "../api/client";
import { msg } from "../language/messages";
import { capital } from "../shell/format";

export const nameOf = ({ kind, label }: Control) =>
  kind === "share" ? `Weight on ${label}` : capital(label);

export const GROUPS = {
  main: msg("The rule"),
  details: msg("Rule details"),
  limits: msg("Limits"),
  sectors: msg("Shares, effort and sizes"),
  trigger: msg("Triggers and closures"),
  timing: msg("Timing and missing data"),
  exceptions: msg("Exceptional circumstances"),
};

/** Each group's title and its controls, as on Tune. Out of its group, a name such as "Cut if far below" says little. */
export const grouped = (controls: Control[]) =>
  Object.entries(GROUPS)
    .map(([group, title]) => ({ title, some: controls.filter((control) => control.group === group) }))
    .filter(({ some }) => some.length);

export const factorOf = ({ percent, kind }: Control) => (percent && kind !== "share" ? 100 : 1);

export const tidy = (value: number) => Number(value.toPrecision(10));

type Scaled = Partial<Pick<Control, "percent" | "as_change" | "kind">>;

/** A value as people read and type it: a fraction as a percentage, and some factors as a percentage change. */
export function toShown({ percent, as_change, kind }: Scaled, value: number) {
  if (as_change) return Number((100 * (value - 1)).toFixed(7));
  return kind === "share" ? Number((100 * value).toFixed(1)) : tidy(value * (percent ? 100 : 1));
}

export const fromShown = ({ percent, as_change }: Scaled, shown: number) =>
  tidy(as_change ? 1 + shown / 100 : shown / (percent ? 100 : 1));

/** From 0 at the slider's low end to 1 at its high end. A typed value may lie beyond either. */
export const placeOf = ({ low, high }: Pick<Control, "low" | "high">, value: number) =>
  Math.min(Math.max((value - low) / (high - low || 1), 0), 1);

/** Whether the other parameters leave this control anything to do. */
export function hasEffect(control: Control, values: Values): boolean {
  const needs = Object.entries(control.needs);
  const met = ([key, allowed]: [string, (string | null)[]]) =>
    allowed.length
      ? allowed.map(String).includes(String(values[key] ?? null))
      : (values[key] ?? null) !== null;
  return needs.length === 0 || needs.some(met);
}

/** An entry that a table of parameters leaves out is off if it can be, and else has 0 or the first choice. */
export const unsetOf = ({ key, choices, when_on }: Control) =>
  key.includes(".") && when_on === null ? (Object.keys(choices)[0] ?? 0) : null;

/** What differs from `base` and has an effect: all that needs to be sent, or kept in the address. */
export function changes(controls: Control[], base: Values, values: Values): Values {
  const differs = (control: Control) => {
    const unset = unsetOf(control);
    return (values[control.key] ?? unset) !== (base[control.key] ?? unset);
  };
  const changed = controls.filter((control) => hasEffect(control, values) && differs(control));
  return Object.fromEntries(changed.map((control) => [control.key, values[control.key] ?? unsetOf(control)]));
}

/** Weights as shares of 1. */
export function sharesOf(keys: string[], values: Values): Record<string, number> {
  const weights = keys.map((key) => Math.max(Number(values[key] ?? 0), 0) || 0);
  const total = weights.reduce((sum, weight) => sum + weight, 0) || 1;
  return Object.fromEntries(keys.map((key, place) => [key, (weights[place] ?? 0) / total]));
}

/** Give one weight a share, and split the rest among the others in the proportions of `before`. */
export function withShare(
  before: Record<string, number>,
  key: string,
  share: number,
  spare: string[],
): Values {
  const others = Object.keys(before).filter((other) => other !== key);
  const rest = sharesOf(others, before);
  const nothingLeft = others.every((other) => !rest[other]);
  const takers = spare.filter((other) => other !== key);
  const split = nothingLeft ? sharesOf(others, Object.fromEntries(takers.map((other) => [other, 1]))) : rest;
  const entries = others.map((other) => [other, Number(((split[other] ?? 0) * (1 - share)).toFixed(4))]);
  return { ...Object.fromEntries(entries), [key]: others.length ? share : 1 };
}

/**
 * A typed share leaves those above it alone if it can, so that an agreed set can be typed from the top down.
 * Gives nothing if there is no room, or no weight below to take up the rest.
 */
export function withTypedShare(shares: Record<string, number>, key: string, share: number, shown: string[]) {
  const later = shown.slice(shown.indexOf(key) + 1);
  const kept = Object.keys(shares).filter((other) => other !== key && !later.includes(other));
  const rest = 1 - share - kept.reduce((sum, other) => sum + (shares[other] ?? 0), 0);
  if (rest < -1e-9 || !later.length) return undefined;
  const among = later.some((other) => shares[other])
    ? shares
    : Object.fromEntries(later.map((other) => [other, 1]));
  const split = Object.entries(sharesOf(later, among)).map(([other, part]) => [
    other,
    part * Math.max(rest, 0),
  ]);
  const all = Object.entries<number>({ ...shares, ...Object.fromEntries(split), [key]: share });
  return Object.fromEntries(all.map(([name, value]) => [name, Number(value.toFixed(6))]));
}
