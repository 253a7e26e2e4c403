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

interface Props {
  id: string;
  fishery: Fishery;
  saved: RuleInfo[];
  value: string;
  onChange: (rule: string) => void;
}

export function RuleSelect({ id, fishery, saved, value, onChange }: Props) {
  const lists = ruleLists(fishery, saved).filter(([, rules]) => rules.length);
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
