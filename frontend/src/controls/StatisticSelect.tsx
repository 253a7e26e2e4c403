import { useId } from "preact/hooks";
import type { Statistic } from "../api/client";

interface Props {
  label: string;
  statistics: Statistic[];
  value: string;
  onChange: (key: string) => void;
}

export function StatisticSelect({ label, statistics, value, onChange }: Props) {
  const id = useId();
  return (
    <span class="pair">
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {statistics.map(({ key, label }) => (
          <option key={key} value={key}>
            {label}
          </option>
        ))}
      </select>
    </span>
  );
}
