import { expect, test } from "vitest";
import { lengthsOf, partsIn } from "./layout";

test("bars are in proportion from zero", () => {
  expect(lengthsOf([200, 800, undefined, 0])).toEqual([0.25, 1, 0, 0]);
});

test("a column of no risk has no bars", () => {
  expect(lengthsOf([0, 0])).toEqual([0, 0]);
});

test("an address opens the parts that it speaks of, and no others", () => {
  expect(partsIn({ job: "3", view: "worst", for: "tib", years: "9" })).toEqual([]);
  expect(partsIn({ plot: "kobe", sector: "catch_mean_tib" })).toEqual(["plots", "matters"]);
  expect(partsIn({ sort: "-aav", pair: "0,1", "matters.catch": "3" })).toEqual(["table", "matters", "pair"]);
});
