import type { Schemas } from "../api/client";

type Key = keyof Schemas["Form"];

export type Kind = "production" | "age-structured";

export interface Entry {
  key: Key;
  label: string;
  help: string;
  unit?: string;
  usual?: string;
  choices?: Record<string, string>;
}

export interface Part {
  title: string;
  /** Whose standing (published, assumed and so on) is asked for. */
  topic?: string;
  /** The role of a column that makes this part needless. */
  unless?: string;
  /** The role of a column that it needs. */
  needs?: string;
  /** The kinds of model that it is for. By default, only an age-structured one. */
  models?: Kind[];
  entries: Entry[];
}

const entry = (key: Key, label: string, unit: string, help: string, usual?: string): Entry => ({
  key,
  label,
  unit,
  help,
  usual,
});
const choice = (key: Key, label: string, help: string, choices: Record<string, string>): Entry => ({
  key,
  label,
  help,
  choices,
  usual: Object.keys(choices)[0],
});

const STATES = {
  unknown: "Not known",
  unfished: "Hardly fished yet",
  high: "Lightly fished (60–95% of unfished)",
  medium: "Fully fished (35–65%)",
  low: "Run down (15–40%)",
  "very-low": "Collapsed (under 20%)",
};

export const PARTS: Part[] = [
  {
    title: "What is known of the stock",
    models: ["production"],
    entries: [
      choice(
        "growth",
        "How fast does it rebuild?",
        "Anchovy are fast, cod medium, and sharks very slow. FishBase lists it as resilience.",
        {
          unknown: "Not known",
          fast: "Fast: breeds by age 1",
          medium: "Medium: breeds at 2 to 4",
          slow: "Slowly: breeds at 5 to 10",
          "very-slow": "Very slowly: breeds later",
          "no-prior": "Let the data alone say (no prior)",
        },
      ),
      choice(
        "first_state",
        "How was it in the first year?",
        "Hardly fished, if the catches go back to the start of fishing.",
        STATES,
      ),
      choice(
        "present_state",
        "How is it now?",
        "Needed with catches alone. With an index, leave it unless other evidence says.",
        STATES,
      ),
    ],
  },
  {
    title: "For the scientist",
    models: ["production"],
    entries: [
      choice("shape", "Yield curve", "Where the yield peaks, as a share of the unfished stock.", {
        schaefer: "Schaefer (50%)",
        fox: "Fox (37%)",
        "pella-tomlinson": "Pella-Tomlinson (estimated)",
      }),
      entry(
        "process_sigma",
        "Process error (σ)",
        "",
        "The median of its prior. Blank: by the stock's growth. 0: none.",
      ),
    ],
  },
  {
    title: "Ages",
    unless: "ages",
    entries: [
      entry(
        "first_age",
        "Youngest age",
        "years",
        "The age at which the model counts the young (recruits).",
        "0",
      ),
      entry("last_age", "Oldest age", "years", "An age that few live beyond."),
    ],
  },
  {
    title: "Natural mortality",
    topic: "mortality",
    unless: "natural_mortality",
    entries: [
      entry(
        "natural_mortality",
        "Natural mortality (M)",
        "a year",
        "At 0.2, 18% die of natural causes in a year.",
      ),
    ],
  },
  {
    title: "Growth",
    topic: "mass",
    unless: "mass",
    entries: [
      entry("asymptotic_length", "Full length (L∞)", "cm", "Of the von Bertalanffy curve."),
      entry("growth_rate", "Growth rate (k)", "a year", "How fast that length is neared."),
      entry("age_at_zero_length", "Age at no length (t₀)", "years", "Often a little below 0.", "0"),
      entry(
        "mass_coefficient",
        "Mass coefficient (a)",
        "g at 1 cm",
        "Grams = a × length^b. About 0.01 for a fish.",
      ),
      entry("mass_exponent", "Mass exponent (b)", "", "Usually close to 3.", "3"),
    ],
  },
  {
    title: "Maturity",
    topic: "maturity",
    unless: "maturity",
    entries: [
      entry("maturity_50", "Half are mature at", "years", "The middle of a logistic curve."),
      entry("maturity_95", "95% are mature at", "years", "Above the age for half."),
    ],
  },
  {
    title: "What the gear catches (selectivity)",
    topic: "selectivity",
    unless: "selectivity",
    entries: [
      entry(
        "selectivity_50",
        "Half are caught at",
        "years",
        "With a table of ages in the catch, the fit starts here.",
      ),
      entry("selectivity_95", "95% are caught at", "years", "Above the age for half."),
    ],
  },
  {
    title: "The survey",
    needs: "survey",
    entries: [
      entry(
        "survey_50",
        "The survey sees half at",
        "years",
        "Leave both blank if it sees what the fishery catches.",
      ),
      entry("survey_95", "The survey sees 95% at", "years", "The survey is taken to measure biomass."),
      entry(
        "survey_timing",
        "When it is taken",
        "of the year",
        "0 is the start of the year, and 0.5 its middle.",
        "0.5",
      ),
    ],
  },
  {
    title: "The assessment",
    needs: "numbers",
    entries: [
      entry(
        "spawning_time",
        "Its spawners are counted",
        "of the year",
        "0 is the start of the year, and 0.5 its middle. Leave the steepness, limit and target blank to have them follow from its spawners and recruits.",
        "0",
      ),
    ],
  },
  {
    title: "Recruitment",
    topic: "recruitment",
    entries: [
      entry(
        "steepness",
        "Steepness (h)",
        "0.2 to 1",
        "The share of the young that a fifth of the spawners still give.",
        "0.75",
      ),
    ],
  },
  {
    title: "For the fit",
    unless: "numbers",
    entries: [
      entry(
        "recruitment_sigma",
        "Ups and downs in the young (σR)",
        "",
        "The standard deviation of their logarithm.",
        "0.4",
      ),
      choice(
        "estimate_recruitment",
        "Past good and bad years",
        "Estimate them only with ages or a precise index.",
        { false: "Take every year as average", true: "Estimate each year" },
      ),
      entry(
        "start_depletion",
        "Stock in the first year",
        "% of unfished",
        "100 if the catches go back to the start of fishing.",
        "100",
      ),
      entry(
        "status",
        "Stock now, if known",
        "% of unfished",
        "The fit is held to within about a tenth of this. Usually blank.",
      ),
    ],
  },
  {
    title: "Fishing",
    entries: [
      choice("catch_timing", "The catch is taken", "For an imported assessment, choose what it assumed.", {
        mid_year: "In mid-year (Pope)",
        continuous: "All year (Baranov)",
      }),
      choice("plus_group", "Survivors of the last age", "Keeping them makes a plus group.", {
        true: "Are kept",
        false: "Die",
      }),
    ],
  },
  {
    title: "Management",
    models: ["production", "age-structured"],
    entries: [
      entry(
        "current_tac",
        "Next year's TAC",
        "t",
        "In tonnes, whatever your table's unit. For the year after the last catch. If blank, the last TAC in your table, or else the last catch.",
      ),
      entry("limit", "Limit", "% of unfished", "The spawning stock that must be avoided.", "20"),
      entry("target", "Target", "% of unfished", "The spawning stock that is aimed for.", "40"),
      entry("first_year", "Use the data from", "year", "Blank for all."),
      entry("last_year", "Use the data to", "year", "Blank for all."),
    ],
  },
];

export const LABELS: Record<string, string> = {
  title: "Name",
  ...Object.fromEntries(PARTS.flatMap(({ entries }) => entries.map(({ key, label }) => [key, label]))),
};
