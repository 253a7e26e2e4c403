import type { Fishery, RuleInfo } from "../api/client";

export const ruleLists = (fishery: Fishery, saved: RuleInfo[]): [string, RuleInfo[]][] => [
  ["Saved rules", saved],
  ["Ready-made rules", fishery.presets.filter(({ role, standard }) => role !== "reference" && !standard)],
  ["Start from a kind of rule", Object.values(fishery.families).map(({ defaults }) => defaults)],
  ["Well-known rules", fishery.presets.filter(({ role, standard }) => role !== "reference" && standard)],
  ["For scale", fishery.presets.filter(({ role }) => role === "reference")],
];

export const everyRule = (fishery: Fishery, saved: RuleInfo[]) =>
  ruleLists(fishery, saved).flatMap(([, rules]) => rules);

/** The options of a select that chooses a rule. */
export function RuleOptions({ fishery, saved }: { fishery: Fishery; saved: RuleInfo[] }) {
  const lists = ruleLists(fishery, saved).filter(([, rules]) => rules.length);
  return (
    <>
      {lists.map(([label, rules]) => (
        <optgroup key={label} label={label}>
          {rules.map((rule) => (
            <option key={rule.name} value={rule.name}>
              {rule.label}
            </option>
          ))}
        </optgroup>
      ))}
    </>
  );
}
