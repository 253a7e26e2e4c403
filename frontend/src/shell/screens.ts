import type { FunctionComponent } from "preact";
import { Account } from "../accounts/Account";
import type { Level } from "../accounts/session";
import { Advice } from "../advice/Advice";
import { Compare } from "../compare/Compare";
import { Data } from "../data/Data";
import { NewFishery } from "../data/NewFishery";
import { Jobs } from "../jobs/Jobs";
import { Meeting } from "../meeting/Meeting";
import { Models } from "../models/Models";
import { Search } from "../search/Search";
import { Tune } from "../tune/Tune";
import type { ScreenProps } from "./screen";

export interface Screen {
  label: string;
  about: string;
  level: Level;
  View: FunctionComponent<ScreenProps>;
  /** It simulates, so the fishery must be fitted, and its warnings are shown. */
  simulates?: boolean;
}

export const SCREENS: Record<string, Screen> = {
  tune: {
    label: "Tune",
    about: "Change a rule, and see at once what it does to the catch and the stock.",
    level: "guest",
    View: Tune,
    simulates: true,
  },
  compare: {
    label: "Compare",
    about: "Set rules side by side, and download the table or the report.",
    level: "guest",
    View: Compare,
    simulates: true,
  },
  meeting: {
    label: "Meeting",
    about: "Propose rules, and say which you could accept. The chair records the decision.",
    level: "guest",
    View: Meeting,
    simulates: true,
  },
  advice: {
    label: "Advice",
    about: "Apply the adopted rule to the latest data, to set next year's TAC.",
    level: "manager",
    View: Advice,
  },
  search: {
    label: "Search",
    about: "Let the computer find the rules that best meet the objectives.",
    level: "scientist",
    View: Search,
    simulates: true,
  },
  jobs: {
    label: "Jobs",
    about: "Run many rules on many more futures, and keep the results.",
    level: "scientist",
    View: Jobs,
  },
  models: {
    label: "Models",
    about: "See how the simulated stock works, how it fits the data, and what is assumed.",
    level: "guest",
    View: Models,
    simulates: true,
  },
  data: {
    label: "Data",
    about: "Add a year of data, change the models, and fit them.",
    level: "scientist",
    View: Data,
  },
  new: {
    label: "New fishery",
    about: "Bring your own catches, indices and biology from a spreadsheet.",
    level: "scientist",
    View: NewFishery,
  },
  account: { label: "Account", about: "Signing in, and who may do what.", level: "guest", View: Account },
};
