import { msg } from "../language/messages";

/** Each term and what it means. A message marks a term with its key, as in `<tac>TAC</tac>`. */
export const GLOSSARY = {
  aav: [
    msg("AAV"),
    msg(
      "Average annual variation: how much the catch goes up or down from one year to the next, as a share of the catch. Lower is steadier.",
    ),
  ],
  assessment: [
    msg("Assessment"),
    msg("A model that is fitted to catches and indices, to estimate how large a stock is and has been."),
  ],
  baseline: [
    msg("Baseline"),
    msg(
      "The rule that yours is set against: the one that was adopted, or else the fishery's default. You can choose another.",
    ),
  ],
  catchRate: [
    msg("Catch rate (CPUE)"),
    msg("Catch per unit of effort, such as kilograms a day. It tends to be higher when there are more fish."),
  ],
  deadBand: [msg("Dead band"), msg("A change in the TAC that is thought too small to be worth making.")],
  dominated: [
    msg("Dominated"),
    msg("Another rule is at least as good on catch, risk and swings, and better on one of them."),
  ],
  exceptionalCircumstances: [
    msg("Exceptional circumstances"),
    msg(
      "New data that lie outside what the simulations foresaw. They are an agreed reason to look at the rule again.",
    ),
  ],
  exploitableStock: [
    msg("Exploitable stock"),
    msg("The weight of the fish that are large enough, and within reach, to be caught."),
  ],
  future: [
    msg("Future"),
    msg(
      "One simulated run of the years ahead, with its own good and bad luck; also called a replicate. Every rule meets the same futures. None is a forecast.",
    ),
  ],
  harvestControlRule: [
    msg("Harvest control rule"),
    msg("A formula, agreed beforehand, that sets each year's TAC from the latest data."),
  ],
  harvestRate: [msg("Harvest rate"), msg("The share of the fishable stock that is caught in a year.")],
  hyperstability: [
    msg("Hyperstability"),
    msg(
      "Catch rates stay high while the stock falls, because fishers find what is left. They then hide a decline.",
    ),
  ],
  index: [
    msg("Index"),
    msg("A yearly figure that rises and falls with the stock, such as a survey's count or a catch rate."),
  ],
  kobePlot: [
    msg("Kobe plot"),
    msg(
      "A chart of the stock and of fishing, each against the level that the fishery is managed by: its target, or that at MSY. The lower right is safe.",
    ),
  ],
  limit: [
    msg("Limit"),
    msg(
      "The size below which the spawning stock is at risk of not replacing itself. A good rule keeps well away from it.",
    ),
  ],
  median: [msg("Median"), msg("The middle result: half of the futures are above it, and half below.")],
  monteCarloError: [
    msg("Monte Carlo error"),
    msg(
      "How much a figure would change with a different set of futures. More futures make it smaller. It says nothing of whether the model is right.",
    ),
  ],
  msy: [
    msg("MSY"),
    msg("Maximum sustainable yield: the largest average catch that a stock can give year after year."),
  ],
  naturalMortality: [
    msg("Natural mortality"),
    msg("The rate at which fish die of causes other than fishing."),
  ],
  objective: [
    msg("Objective"),
    msg("Something that the fishery has agreed a rule should achieve, with a number to test it by."),
  ],
  operatingModel: [
    msg("Operating model (OM)"),
    msg(
      "One account of how the stock and the fishery really work, on which rules are tried. Several are used, because no one knows which is right.",
    ),
  ],
  recruitment: [
    msg("Recruitment"),
    msg("The young fish that join the stock each year. It varies a great deal by chance."),
  ],
  referenceSet: [
    msg("Reference set"),
    msg("The operating models that are thought plausible. Their futures are pooled to give the results."),
  ],
  residual: [
    msg("Residual"),
    msg(
      "The gap between an observation and the model's value for it. A long run on one side shows a poor fit.",
    ),
  ],
  retrospective: [
    msg("Retrospective"),
    msg(
      "Fitting again without the latest years, to see whether the estimates keep being revised in one direction.",
    ),
  ],
  robustnessTest: [
    msg("Robustness test"),
    msg("A less likely operating model, run apart to see whether a rule would cope with it."),
  ],
  sector: [msg("Sector"), msg("A group that has its own share of the TAC, such as a fleet or a community.")],
  seed: [
    msg("Seed"),
    msg("The number from which the futures' luck is drawn. The same seed gives the same results."),
  ],
  selectivity: [msg("Selectivity"), msg("How readily a fleet or survey catches fish of each age.")],
  spawningStock: [
    msg("Spawning stock"),
    msg("The weight of the fish that are old enough to breed, or the eggs or young that they produce."),
  ],
  steepness: [
    msg("Steepness"),
    msg(
      "The share of the usual young that a stock still produces at a fifth of its unfished size. A lower value means a slower recovery.",
    ),
  ],
  survey: [
    msg("Survey"),
    msg("A count made for science, in the same way each year, whatever the fishers do."),
  ],
  tac: [
    msg("TAC"),
    msg("Total allowable catch: the most that may be caught in a year, by all sectors together."),
  ],
  target: [msg("Target"), msg("The size near which managers want the spawning stock to stay.")],
  threshold: [
    msg("Threshold"),
    msg("A stock size between the target and the limit. Falling below it is an early warning."),
  ],
  tradeOff: [
    msg("Trade-off"),
    msg(
      "More of one good thing usually costs some of another, such as more catch for more risk. Each point on the plot is one rule.",
    ),
  ],
  unfished: [
    msg("Unfished"),
    msg("The average size that the stock would have with no fishing at all; also written K or B0."),
  ],
  whatIf: [
    msg("What-if"),
    msg(
      "A test of a rule if something goes wrong, such as catches above the TAC. Its size is assumed: it is no forecast.",
    ),
  ],
  wormPlot: [
    msg("Worm plot"),
    msg(
      "A chart of a few single futures, as thin lines, over the range of them all. They show the ups and downs that an average hides.",
    ),
  ],
} as const;

export type TermKey = keyof typeof GLOSSARY;
