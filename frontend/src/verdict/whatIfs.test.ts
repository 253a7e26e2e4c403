import { expect, test } from "vitest";
import { assuming, whatIfIn } from "./whatIfs";

const overcatch = {
  key: "overcatch",
  label: "Catches are 10% above the TAC",
  assumptions: { implementation_bias: 0.1 },
  status: "assumed" as const,
};

test("an address is a what-if only if it has exactly its assumptions, whatever the prices", () => {
  const named = (query: Record<string, string>) => whatIfIn([overcatch], query);
  expect(named({ "assume.price.tib": "40", seed: "2" })).toBe("off");
  expect(named({ "assume.implementation_bias": "0.10", "assume.price.tib": "40" })).toBe(overcatch);
  expect(named({ "assume.implementation_bias": "0.2" })).toBe("custom");
  expect(named({ "assume.implementation_bias": "0.1", "assume.survey_error": "2" })).toBe("custom");
});

test("in a meeting a what-if adds to the chair's assumptions, and turning it off goes back to them", () => {
  const fixed = { "assume.survey_error": "2", seed: "1" };
  const on = { "assume.survey_error": "2", "assume.implementation_bias": "0.1" };
  expect(assuming(fixed, fixed, overcatch)).toEqual(on);
  expect(whatIfIn([overcatch], on, fixed)).toBe(overcatch);
  expect(assuming(on, fixed)).toStrictEqual({ ...on, "assume.implementation_bias": undefined });
  expect(whatIfIn([overcatch], fixed, fixed)).toBe("off");
});
