import { expect, test } from "vitest";
import type { Control } from "../api/client";
import {
  changes,
  fromShown,
  hasEffect,
  placeOf,
  sharesOf,
  toShown,
  withShare,
  withTypedShare,
} from "./values";

const control = (key: string, more = {}) =>
  ({ key, needs: {}, choices: {}, when_on: null, ...more }) as Control;

test("a factor is shown as a percentage change, and comes back exactly", () => {
  const push = { as_change: true };
  expect([toShown(push, 0.93), fromShown(push, -7)]).toEqual([-7, 0.93]);
  expect([toShown({ percent: true }, 0.07), fromShown({ percent: true }, 7)]).toEqual([7, 0.07]);
});

test("a value beyond a slider's end sits at that end", () => {
  expect([-1, 1.5, 9].map((value) => placeOf({ low: 1, high: 3 }, value))).toEqual([0, 0.25, 1]);
});

test("only what differs and has an effect is a change", () => {
  const depth = control("depth", { needs: { trigger: [] } });
  const controls = [control("trigger"), depth, control("weights.a")];
  expect(hasEffect(depth, { trigger: 0 })).toBe(true);
  expect(changes(controls, { depth: 1 }, { depth: 2, "weights.a": 0 })).toEqual({});
  expect(changes(controls, { depth: 1 }, { depth: 2, trigger: 0.5 })).toEqual({ depth: 2, trigger: 0.5 });
  expect(changes(controls, { trigger: 0.5 }, { trigger: null })).toEqual({ trigger: null });
});

test("weights become shares, with nothing for one that is negative or no number", () => {
  expect(sharesOf(["a", "b", "c", "d"], { a: 3, b: 1, c: -2, d: "x" })).toEqual({
    a: 0.75,
    b: 0.25,
    c: 0,
    d: 0,
  });
});

test("a dragged share leaves the others in their proportions, or even if they had none", () => {
  expect(withShare({ a: 0.6, b: 0.3, c: 0.1 }, "a", 0.2, [])).toEqual({ a: 0.2, b: 0.6, c: 0.2 });
  expect(withShare({ a: 1, b: 0, c: 0, d: 0 }, "a", 0.5, ["b", "c"])).toEqual({
    a: 0.5,
    b: 0.25,
    c: 0.25,
    d: 0,
  });
});

test("a typed share leaves those above it alone, where there is room", () => {
  const [shares, shown] = [{ a: 0.4, b: 0.2, c: 0.4 }, ["a", "b", "c"]];
  expect(withTypedShare(shares, "b", 0.5, shown)).toEqual({ a: 0.4, b: 0.5, c: 0.1 });
  expect(withTypedShare(shares, "b", 0.7, shown)).toBeUndefined();
  expect(withTypedShare(shares, "c", 0.1, shown)).toBeUndefined();
});
