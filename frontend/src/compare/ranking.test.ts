import { expect, test } from "vitest";
import { rank, tippingPoint } from "./ranking";

// Catch, and safety. Scaled: (0, 1), (0.75, 0.5) and (1, 0).
const RULES = [
  [600, -1],
  [900, -2],
  [1000, -3],
];

test("each merit is scaled from the worst rule to the best, and then weighted", () => {
  expect(rank(RULES, [40, 20]).map(({ rule, total }) => [rule, total])).toEqual([
    [1, 40],
    [2, 40],
    [0, 20],
  ]);
});

test("a merit on which all rules are equal counts in full for each", () => {
  expect(rank([[5], [5]], [30]).map(({ total }) => total)).toEqual([30, 30]);
});

test("no rules give no ranking", () => {
  expect(rank([], [50, 50])).toEqual([]);
});

test("the tipping point is the nearest weight at which another rule wins, and a tie is no win", () => {
  const weights = [30, 20];
  expect(tippingPoint(rank(RULES, weights), weights, 0)).toEqual({ weight: 41, rule: 2 });
  expect(tippingPoint(rank(RULES, weights), weights, 1)).toEqual({ weight: 14, rule: 2 });
});

test("a rule that is best at everything never tips", () => {
  const ranked = rank([...RULES, [1000, -1]], [50, 50]);
  expect(tippingPoint(ranked, [50, 50], 0)).toBeUndefined();
});
