// @vitest-environment happy-dom
import { expect, test } from "vitest";
import type { Fishery, Verdict } from "../api/client";
import { againstOf, cardMeasuresOf, measuresOf, useSector } from "./state";

const fishery = { name: "trl@2", baseline: "saved:3", sectors: { tib: "TIB" } } as unknown as Fishery;

function verdict(sector: string | null, closures = "same") {
  const keys = ["catch_mean", "catch_bad_year", "aav", "risk_x", "closure_ever", "tac_first"];
  const changes = Object.fromEntries(keys.map((key) => [key, { direction: closures }]));
  return { risk: "risk_x", sector, changes } as Verdict;
}

test("the baseline is the address's, or else the fishery's", () => {
  expect(againstOf(fishery, { "pin.tac": "5" })).toEqual({ rule: "saved:3", set: {} });
  expect(againstOf(fishery, { pin: "constant", "pin.tac": "5" })).toEqual({
    rule: "constant",
    set: { tac: 5 },
  });
});

test("a sector is remembered across a fishery's versions, and a link may name another", () => {
  useSector(fishery, {})[1]("tib");
  expect(useSector({ ...fishery, name: "trl" }, {})[0]).toBe("tib");
  expect(useSector({ ...fishery, name: "hake" }, {})[0]).toBeUndefined();
  expect(useSector(fishery, { for: "constructor" })[0]).toBeUndefined();
});

test("the headline risk is always among the first measures, and none is lost", () => {
  for (const [sector, narrow] of [
    [null, false],
    [null, true],
    ["tib", false],
    ["tib", true],
  ] as const) {
    const [first, rest] = measuresOf(verdict(sector), narrow);
    expect(first).toContain("risk_x");
    expect([...first, ...rest].sort()).toEqual(Object.keys(verdict(sector).changes).sort());
  }
});

test("closures come forward only when they change", () => {
  expect(measuresOf(verdict(null), false)[0]).not.toContain("closure_ever");
  expect(measuresOf(verdict(null, "worse"), false)[0]).toContain("closure_ever");
});

test("a sector's phone shows the swings when the heading speaks of them", () => {
  const [steady, swinging] = [verdict("tib"), verdict("tib", "worse")];
  expect(measuresOf(steady, true)[0]).toEqual(["catch_mean", "catch_bad_year", "risk_x"]);
  expect(measuresOf(swinging, true)[0]).toEqual(["catch_mean", "aav", "risk_x"]);
  expect(cardMeasuresOf(steady)[0]).toEqual(["catch_mean", "catch_bad_year", "risk_x"]);
  expect(cardMeasuresOf(swinging)).toEqual([
    ["catch_mean", "catch_bad_year", "aav", "risk_x", "closure_ever"],
    ["tac_first"],
  ]);
});
