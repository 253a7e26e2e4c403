import { expect, test } from "vitest";
import { extended, stepsIn, written } from "./steps";

test("a level that is typed out of order takes its place", () => {
  expect(written(stepsIn("0: 0.5; 2: 1.5, 0.75: 1"))).toBe("0: 0.5; 0.75: 1; 2: 1.5");
});

test("a new step continues the last plateau", () => {
  expect(written(extended(stepsIn("0: 0.5; 0.7: 1; 0.8: 2")))).toBe("0: 0.5; 0.7: 1; 0.8: 2; 0.9: 2");
});
