import type { Fishery, RuleInfo } from "../api/client";

export const everyRule = (fishery: Fishery, saved: RuleInfo[]) => [
  ...saved,
  ...fishery.presets,
  ...Object.values(fishery.families).map(({ defaults }) => defaults),
];

/** A rule that no real fishery could follow is a preset only, and no kind to start from. */
export const isReal = (fishery: Fishery, { family }: RuleInfo) => family in fishery.families;

/** The fishery's few, and then whichever other is in use. */
export function mainRules(fishery: Fishery, inUse: string) {
  const main = ({ featured, name }: RuleInfo) => featured || name === "current-tac" || name === inUse;
  return everyRule(fishery, []).filter(main);
}

/** Every kind of rule, with its presets. The fishery's own kinds come first. */
export function rulesByKind(fishery: Fishery) {
  const kinds = Object.values(fishery.families).map(({ defaults }) => ({
    defaults,
    presets: fishery.presets.filter(({ family, role }) => family === defaults.family && role !== "reference"),
  }));
  const own = ({ presets }: (typeof kinds)[number]) => presets.filter(({ standard }) => !standard).length;
  return kinds.sort((a, b) => own(b) - own(a));
}

/** For the Workbench, where several are ticked at once. */
export const ruleLists = (fishery: Fishery, saved: RuleInfo[]): [string, RuleInfo[]][] => [
  ["Saved rules", saved],
  ["Ready-made rules", fishery.presets.filter(({ role, standard }) => role !== "reference" && !standard)],
  ["Start from a kind of rule", Object.values(fishery.families).map(({ defaults }) => defaults)],
  ["Well-known rules", fishery.presets.filter(({ role, standard }) => role !== "reference" && standard)],
  ["For scale", fishery.presets.filter(({ role }) => role === "reference")],
];
