import type { FunctionComponent } from "preact";
import type { Level } from "../accounts/session";
import { msg } from "../language/messages";
import { Tune } from "../tune/Tune";
import type { Query } from "./address";
import type { ScreenProps } from "./screen";

export interface Screen {
  label: string;
  about: string;
  /** Its page of the manual, under docs. */
  manual: string;
  level: Level;
  /** All but Tune are fetched when first opened, so that a phone loads little. */
  load: () => Promise<FunctionComponent<ScreenProps>>;
  /** For scientists: in the field's terms, and in English. */
  workbench?: boolean;
  /** It simulates, so the fishery must be fitted, and its warnings are shown. */
  simulates?: boolean;
}

export const SCREENS: Record<string, Screen> = {
  tune: {
    label: msg("Tune"),
    about: msg("Change a rule, and see at once what it does to the catch and the stock."),
    manual: "tutorial-stakeholder.md",
    level: "guest",
    load: async () => Tune,
    simulates: true,
  },
  compare: {
    label: msg("Compare"),
    about: msg("Set rules side by side, and download the table or the report."),
    manual: "tutorial-manager.md",
    level: "guest",
    load: async () => (await import("../compare/Compare")).Compare,
    simulates: true,
  },
  meeting: {
    label: msg("Meeting"),
    about: msg("Propose rules, and vote on them. The chair records the decision."),
    manual: "tutorial-chair.md",
    level: "guest",
    load: async () => (await import("../meeting/Meeting")).Meeting,
    simulates: true,
  },
  advice: {
    label: msg("Advice"),
    about: msg("Apply the adopted rule to the latest data, to set next year's TAC."),
    manual: "tutorial-manager.md#set-the-tac",
    level: "manager",
    load: async () => (await import("../advice/Advice")).Advice,
  },
  search: {
    label: msg("Search"),
    about: msg("Let the computer find the rules that best meet the objectives."),
    manual: "tutorial-scientist.md#tune-a-rule",
    level: "scientist",
    load: async () => (await import("../search/Search")).Search,
    workbench: true,
    simulates: true,
  },
  refpoints: {
    label: msg("Reference points"),
    about: msg("Find by simulation how hard the stock can be fished in the long term."),
    manual: "reference-points.md",
    level: "scientist",
    load: async () => (await import("../refpoints/ReferencePoints")).ReferencePoints,
    workbench: true,
    simulates: true,
  },
  jobs: {
    label: msg("Jobs"),
    about: msg("Run many rules on many more futures, and keep the results."),
    manual: "tutorial-scientist.md#run-a-job",
    level: "scientist",
    load: async () => (await import("../jobs/Jobs")).Jobs,
    workbench: true,
  },
  models: {
    label: msg("Models"),
    about: msg("See how the simulated stock works, how it fits the data, and what is assumed."),
    manual: "model.md",
    level: "guest",
    load: async () => (await import("../models/Models")).Models,
    workbench: true,
    simulates: true,
  },
  data: {
    label: msg("Data"),
    about: msg("Add a year of data, change the models, and fit them."),
    manual: "own-fishery.md",
    level: "scientist",
    load: async () => (await import("../data/Data")).Data,
    workbench: true,
  },
  new: {
    label: msg("New fishery"),
    about: msg("Import an assessment, or bring your own catches, indices and biology from a spreadsheet."),
    manual: "tutorial-scientist.md",
    level: "scientist",
    load: async () => (await import("../data/NewFishery")).NewFishery,
    workbench: true,
  },
  account: {
    label: msg("Account"),
    about: msg("Signing in, and who may do what."),
    manual: "accounts.md",
    level: "guest",
    load: async () => (await import("../accounts/Account")).Account,
    workbench: true,
  },
};

export function screenOf(query: Query): [string, Screen] {
  const key = Object.hasOwn(SCREENS, query.screen ?? "") ? (query.screen as string) : "tune";
  return [key, SCREENS[key] as Screen];
}
