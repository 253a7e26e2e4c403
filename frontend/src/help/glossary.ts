/** Each term, how it is found in a text (in any letter case), and what it means. */
const ENTRIES: [string, string, string][] = [
  [
    "AAV",
    "AAV|catch swings",
    "Average annual variation: how much the catch goes up or down from one year to the next, as a share of the catch. Lower is steadier.",
  ],
  [
    "Assessment",
    "assessments?",
    "A model that is fitted to catches and indices, to estimate how large a stock is and has been.",
  ],
  [
    "Catch rate (CPUE)",
    "CPUE|catch rates?",
    "Catch per unit of effort, such as kilograms a day. It tends to be higher when there are more fish.",
  ],
  ["Dead band", "dead band", "A change in the TAC that is thought too small to be worth making."],
  [
    "Dominated",
    "dominated",
    "Another rule is at least as good on catch, risk and swings, and better on one of them.",
  ],
  [
    "Exceptional circumstances",
    "exceptional circumstances",
    "New data that lie outside what the simulations foresaw. They are an agreed reason to look at the rule again.",
  ],
  [
    "Exploitable stock",
    "exploitable (?:stock|biomass)",
    "The weight of the fish that are large enough, and within reach, to be caught.",
  ],
  [
    "Future",
    "futures|(?<=each |one |a )future(?! year)|replicates?",
    "One simulated run of the years ahead, with its own good and bad luck; also called a replicate. Every rule meets the same futures. None is a forecast.",
  ],
  [
    "Harvest control rule",
    "harvest control rules?",
    "A formula, agreed beforehand, that sets each year's TAC from the latest data.",
  ],
  ["Harvest rate", "harvest rates?", "The share of the fishable stock that is caught in a year."],
  [
    "Hyperstability",
    "hyperstab\\w+",
    "Catch rates stay high while the stock falls, because fishers find what is left. They then hide a decline.",
  ],
  [
    "Index",
    "index|indices",
    "A yearly figure that rises and falls with the stock, such as a survey's count or a catch rate.",
  ],
  [
    "Kobe plot",
    "Kobe",
    "A chart of the stock and of fishing, each against the level that the fishery is managed by: its target, or that at MSY. The lower right is safe.",
  ],
  [
    "Limit",
    "the limit$|limit reference point",
    "The size below which the spawning stock is at risk of not replacing itself. A good rule keeps well away from it.",
  ],
  ["Median", "medians?", "The middle result: half of the futures are above it, and half below."],
  [
    "Monte Carlo error",
    "Monte Carlo errors?",
    "How much a figure would change with a different set of futures. More futures make it smaller. It says nothing of whether the model is right.",
  ],
  [
    "MSY",
    "MSY|maximum sustainable yield",
    "Maximum sustainable yield: the largest average catch that a stock can give year after year.",
  ],
  ["Natural mortality", "natural mortality", "The rate at which fish die of causes other than fishing."],
  [
    "Objective",
    "objectives?",
    "Something that the fishery has agreed a rule should achieve, with a number to test it by.",
  ],
  [
    "Operating model (OM)",
    "operating models?|OMs?",
    "One account of how the stock and the fishery really work, on which rules are tried. Several are used, because no one knows which is right.",
  ],
  [
    "Recruitment",
    "recruitment|recruits",
    "The young fish that join the stock each year. It varies a great deal by chance.",
  ],
  [
    "Reference set",
    "reference set",
    "The operating models that are thought plausible. Their futures are pooled to give the results.",
  ],
  [
    "Residual",
    "residuals?",
    "The gap between an observation and the model's value for it. A long run on one side shows a poor fit.",
  ],
  [
    "Retrospective",
    "retrospective",
    "Fitting again without the latest years, to see whether the estimates keep being revised in one direction.",
  ],
  [
    "Robustness test",
    "robustness tests?",
    "A less likely operating model, run apart to see whether a rule would cope with it.",
  ],
  ["Seed", "seed", "The number from which the futures' luck is drawn. The same seed gives the same results."],
  ["Selectivity", "selectivity", "How readily a fleet or survey catches fish of each age."],
  [
    "Spawning stock",
    "spawning (?:stock|biomass)|SSB",
    "The weight of the fish that are old enough to breed.",
  ],
  [
    "Steepness",
    "steepness",
    "The share of the usual young that a stock still produces at a fifth of its unfished size. A lower value means a slower recovery.",
  ],
  ["Survey", "surveys?", "A count made for science, in the same way each year, whatever the fishers do."],
  ["TAC", "TACs?", "Total allowable catch: the most that may be caught in a year, by all sectors together."],
  ["Target", "target reference point", "The size near which managers want the spawning stock to stay."],
  [
    "Threshold",
    "threshold reference point",
    "A stock size between the target and the limit. Falling below it is an early warning.",
  ],
  [
    "Trade-off",
    "trade-off",
    "More of one good thing usually costs some of another, such as more catch for more risk. Each point on the plot is one rule.",
  ],
  [
    "Unfished",
    "unfished",
    "The average size that the stock would have with no fishing at all; also written K or B0.",
  ],
  [
    "Worm plot",
    "worm plots?|worms",
    "A chart of a few single futures, as thin lines, over the range of them all. They show the ups and downs that an average hides.",
  ],
];

export const GLOSSARY = ENTRIES.map(([term, , meaning]) => ({ term, meaning }));
export type Entry = (typeof GLOSSARY)[number];

const ANY = new RegExp(`\\b(?:${ENTRIES.map(([, pattern]) => `(${pattern})`).join("|")})\\b`, "gi");

/** A text in pieces. The first use of each term carries its entry. */
export function marked(text: string): [string, Entry?][] {
  const pieces: [string, Entry?][] = [];
  let end = 0;
  for (const found of text.matchAll(ANY)) {
    const entry = GLOSSARY[found.slice(1).findIndex(Boolean)];
    if (pieces.some(([, own]) => own === entry)) continue;
    pieces.push([text.slice(end, found.index)], [found[0], entry]);
    end = found.index + found[0].length;
  }
  return [...pieces, [text.slice(end)]];
}
