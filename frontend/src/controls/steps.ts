import { tidy } from "./values";

/** A level, and what is set from there up. */
export type Step = [level: number, amount: number];

export const stepsIn = (text: string) =>
  text
    .split(/[;,]/)
    .map((row) => row.split(":").map(Number))
    .filter((row): row is Step => row.length === 2 && row.every(Number.isFinite));

/** As the server writes them, in order of level. */
export const written = (steps: Step[]) =>
  [...steps]
    .sort(([one], [other]) => one - other)
    .map((row) => row.join(": "))
    .join("; ");

/** One more at the top, as far above the last as that is above the one before. It changes no TAC until it is edited. */
export function extended(steps: Step[]): Step[] {
  const [before, last] = [steps[steps.length - 2], steps[steps.length - 1]];
  return [...steps, last ? [tidy(before ? 2 * last[0] - before[0] : 1), last[1]] : [0, 1]];
}
