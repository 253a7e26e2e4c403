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

/** A rule that no real fishery could follow is a preset only, and no kind to start from. */
export const isReal = (fishery: Fishery, { family }: RuleInfo) => family in fishery.families;

interface Props {
  realOnly?: boolean;
  id: string;
  fishery: Fishery;
  saved: RuleInfo[];
  value: string;
  onChange: (rule: string) => void;
}

export function RuleSelect({ realOnly, id, fishery, saved, value, onChange }: Props) {
  const lists = ruleLists(fishery, saved)
    .map(([label, rules]) => [label, rules.filter((rule) => !realOnly || isReal(fishery, rule))] as const)
    .filter(([, rules]) => rules.length);
  return (
    <select id={id} value={value} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
      {lists.map(([label, rules]) => (
        <optgroup key={label} label={label}>
          {rules.map((rule) => (
            <option key={rule.name} value={rule.name}>
              {rule.label}
            </option>
          ))}
        </optgroup>
      ))}
    </select>
  );
}
