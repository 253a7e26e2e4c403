import { Failure, type Fishery, type Schemas } from "../api/client";
import { factorOf, hasEffect, nameOf } from "../controls/values";
import type { Query } from "../shell/address";
import { scale } from "../shell/format";
import type { Chosen } from "../tune/state";

export type Plan = Schemas["SearchPlan"];
export type Goal = Plan["goal"];

/** A goal with no statistic of its own starts from the headline risk. */
export const GOALS: Record<Goal, { title: string; help: string; asks: string; statistic?: string }> = {
  frontier: {
    title: "Map the frontier",
    help: "Try many settings, and see all the trade-offs that are on offer.",
    asks: "Risk",
  },
  best: {
    title: "Best under the objectives",
    help: "Make one statistic as good as it can be, while every objective is met.",
    asks: "Make best",
    statistic: "catch_mean",
  },
  target: {
    title: "Hit a target",
    help: "Solve one setting for a stated value of one statistic.",
    asks: "Statistic",
    statistic: "ssb_final_over_start",
  },
  worth: {
    title: "What is a survey worth?",
    help: "Tune the rule to one risk with an index and without it, and compare the catches.",
    asks: "Risk to hold",
  },
};

export const WEIGHTS = "weights";

/** The search form, as the address gives it. */
export function formOf(fishery: Fishery, query: Query, { controls, values }: Chosen) {
  const goal = (Object.hasOwn(GOALS, query.goal ?? "") ? query.goal : "frontier") as Goal;
  const single = goal === "target" || goal === "worth";
  const shares = controls.filter(({ kind }) => kind === "share");
  const numbers = controls.filter((control) => control.kind === "number" && hasEffect(control, values));
  const weighted = shares.filter(({ key }) => values[key] !== undefined).length > 1 && !single;
  const usual = numbers.find(({ key }) => /^(multiplier|delta|tac)$/.test(key)) ?? numbers[0];
  const offered = [...numbers.map(({ key }) => key), ...(weighted ? [WEIGHTS] : [])];
  const asked = query["find.vary"]?.split(",") ?? [usual?.key, WEIGHTS];
  const ticked = offered.filter((key) => asked.includes(key));
  const used = shares.filter(({ key }) => values[key]);
  const indices = query["find.indices"]?.split(",").filter(Boolean) ?? [];
  const about = fishery.statistics.find(
    ({ key }) => key === (query["find.statistic"] ?? GOALS[goal].statistic ?? fishery.headline_risk),
  );
  return {
    ...{ goal, single, numbers, weighted, indices },
    about: about ?? (fishery.statistics[0] as Fishery["statistics"][0]),
    varied: single ? [ticked[0] ?? usual?.key ?? ""] : ticked,
    used: used.map(({ key, label }) => ({ name: key.replace("weights.", ""), label })),
  };
}

export function planOf(form: ReturnType<typeof formOf>, query: Query): Plan {
  function typed(key: string, what: string, factor = 1) {
    const text = query[`find.${key}`]?.trim();
    if (!text) return undefined;
    if (/^-?(\d+\.?\d*|\.\d+)$/.test(text)) return Number(text) / factor;
    throw new Failure(`${what} must be a plain number, such as 12 or 0.5, and not “${text}”`);
  }
  const { goal, single, about } = form;
  if (!form.varied.length) throw new Failure("Tick at least one setting to vary");
  const vary = form.varied.map((key) => {
    const control = form.numbers.find((other) => other.key === key);
    const end = (side: string) => control && typed(`${side}.${key}`, nameOf(control), factorOf(control));
    return { key, low: end("low"), high: end("high") };
  });
  return {
    ...{ goal, vary, statistic: about.key },
    ...(single
      ? { value: typed("value", "The target", scale(about.unit)) }
      : { candidates: typed("candidates", "The number of candidates") }),
    ...(goal === "worth" && {
      indices: form.used.map(({ name }) => name).filter((name) => form.indices.includes(name)),
      noisier: typed("noisier", "The noise"),
    }),
  };
}
