// @vitest-environment happy-dom
import { expect, test } from "vitest";
import { go, link, settle, storing, under, update } from "./address";

test("values come back from the address as they went in", () => {
  const values = { tac: 1e-7, cap: null, on: false, kind: "log & more", "weights.a": 0 };
  const search = link(storing({ "set.old": "1" }, "set.", values)).slice(1);
  expect(under(Object.fromEntries(new URLSearchParams(search)), "set.")).toEqual(values);
});

test("a drag is one step for Back", () => {
  const steps = history.length;
  for (const value of ["1", "2", "3"]) update({ "set.tac": value }, "tac");
  settle();
  expect([history.length - steps, location.search]).toEqual([1, "?set.tac=3"]);
});

test("a meeting is kept on its own fishery only", () => {
  go({ fishery: "trl", meeting: "4", rule: "x" });
  go({ fishery: "trl@2" });
  expect(location.search).toBe("?meeting=4&fishery=trl%402");
  go({ fishery: "hake" });
  expect(location.search).toBe("?fishery=hake");
});
