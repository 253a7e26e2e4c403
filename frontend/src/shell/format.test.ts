import { afterEach, expect, test } from "vitest";
import type { Statistic, Summary } from "../api/client";
import { speak } from "../language/messages";
import { amount, asTyped, number, parseNumber } from "./format";

const use = (language: string) => speak({ language, messages: {} });
afterEach(() => use("en"));

test.each([
  ["en", "1200", 1200],
  ["en", " −0.5 ", -0.5],
  ["en", "1,5", undefined],
  ["en", "1,200", undefined],
  ["en", "", undefined],
  ["en", "0x10", undefined],
  ["fr", "1,5", 1.5],
  ["fr", "1.5", 1.5],
  ["es", "0.125", 0.125],
  ["es", "1.500", undefined],
])("in %s, “%s” is read as %s", (language, text, value) => {
  use(language);
  expect(parseNumber(text)).toBe(value);
});

test.each(["en", "fr", "es", "pt"])("in %s, what a box shows can be typed back", (language) => {
  use(language);
  for (const value of [1.125, -0.006, 150000]) expect(parseNumber(asTyped(value))).toBe(value);
});

test("a number that rounds to zero has no sign", () => {
  expect([number(-0.2), number(-1234.6)]).toEqual(["0", "−1,235"]);
});

test("no digit is finer than the Monte Carlo error", () => {
  const tonnes = (se: number) => amount(12345.6, { unit: "t" } as Statistic, { se } as Summary);
  expect([0.1, 30, 300].map(tonnes)).toEqual(["12,346", "12,350", "12,300"]);
});

test("a small risk never reads as none, nor a large one as certain", () => {
  const risk = (value: number) =>
    amount(value, { unit: "%", headline: "mean" } as Statistic, { se: 0.001 } as Summary);
  expect([0, 0.0001, 0.9999].map(risk)).toEqual(["0.0", "<0.1", ">99.9"]);
});
