import type { Fishery, RuleInfo, Values } from "../api/client";
import { RuleSelect } from "../controls/RuleSelect";
import { t } from "../language/messages";
import { type Query, update } from "../shell/address";
import { againstOf, pinning, useSector } from "./state";

interface Props {
  fishery: Fishery;
  query: Query;
}

export function SectorSelect({ fishery, query }: Props) {
  const [sector, choose] = useSector(fishery, query);
  if (Object.keys(fishery.sectors).length < 2) return null;
  return (
    <select
      class="sector"
      aria-label={t("Whose catch to show")}
      value={sector ?? ""}
      onChange={(event) => choose(event.currentTarget.value || undefined)}
    >
      {Object.entries({ "": t("the whole fishery"), ...fishery.sectors }).map(([key, label]) => (
        <option key={key} value={key}>
          {t("For: {sector}", { sector: label })}
        </option>
      ))}
    </select>
  );
}

interface BaselineProps extends Props {
  saved: RuleInfo[];
  /** The server's name for it, which shows any changed settings. */
  label?: string;
  /** The rule on the sliders, which can be made the baseline. */
  current?: { rule: string; set: Values };
}

export function BaselineSelect({ fishery, saved, query, label, current }: BaselineProps) {
  const { rule, set } = againstOf(fishery, query);
  const changed = Object.keys(set).length > 0;
  const choose = (name: string) =>
    update(pinning(query, name === fishery.baseline ? undefined : { rule: name, set: {} }));
  const more: [string, () => void][] = current
    ? [[t("The rule now on the sliders"), () => update(pinning(query, current))]]
    : [];
  return (
    <RuleSelect
      inline
      name={t("The baseline")}
      fishery={fishery}
      saved={saved}
      value={rule}
      shownAs={changed ? label : undefined}
      actions={more}
      onChange={choose}
    />
  );
}
