import { useState } from "preact/hooks";
import type { Fishery, RuleInfo } from "../api/client";
import { Abbreviations } from "../help/Term";
import { t } from "../language/messages";
import { Dialog } from "../shell/Dialog";
import { isReal, mainRules, rulesByKind } from "./rules";

interface Props {
  realOnly?: boolean;
  /** It stands within a sentence. */
  inline?: boolean;
  id?: string;
  /** Where no label points to its id. */
  name?: string;
  fishery: Fishery;
  saved: RuleInfo[];
  value: string;
  /** What to show in place of the chosen rule's label. */
  shownAs?: string;
  /** More entries, each of which does something. */
  actions?: [string, () => void][];
  onChange: (rule: string) => void;
}

/** The fishery's few rules and the saved ones. The rest are one step away, by kind. */
export function RuleSelect({ inline, id, name, value, shownAs, actions = [], ...props }: Props) {
  const { fishery, saved, onChange } = props;
  const [browsing, setBrowsing] = useState(false);
  const entries = [...actions, [t("More rules…"), () => setBrowsing(true)] as const];
  const options = (rules: RuleInfo[]) =>
    rules.map((rule) => (
      <option key={rule.name} value={rule.name}>
        {rule.label}
      </option>
    ));
  const shown = shownAs ? "" : value;

  function choose({ currentTarget: select }: { currentTarget: HTMLSelectElement }) {
    const action = select.value.startsWith("#") && entries[Number(select.value.slice(1))];
    if (!action) return select.value && onChange(select.value);
    select.value = shown;
    action[1]();
  }

  return (
    <>
      <select id={id} class={inline ? "inline" : undefined} aria-label={name} value={shown} onChange={choose}>
        {shownAs && <option value="">{shownAs}</option>}
        {options(mainRules(fishery, value))}
        {saved.length > 0 && <optgroup label={t("Saved rules")}>{options(saved)}</optgroup>}
        {entries.map(([label], place) => (
          <option key={label} value={`#${place}`}>
            {label}
          </option>
        ))}
      </select>
      {browsing && (
        <Dialog title={t("Every rule, by kind")} wide onClose={() => setBrowsing(false)}>
          <Kinds
            {...props}
            onChange={(rule) => {
              setBrowsing(false);
              onChange(rule);
            }}
          />
        </Dialog>
      )}
    </>
  );
}

function Kinds({ fishery, realOnly, onChange }: Omit<Props, "value">) {
  const choice = (rule: RuleInfo, label = rule.label) => (
    <li key={rule.name}>
      <button type="button" class="link" title={rule.description} onClick={() => onChange(rule.name)}>
        {label}
      </button>
    </li>
  );
  const forScale = fishery.presets.filter(
    (rule) => rule.role === "reference" && (!realOnly || isReal(fishery, rule)),
  );
  return (
    <>
      <div class="kinds">
        {rulesByKind(fishery).map(({ defaults, presets }) => (
          <section key={defaults.name} aria-label={defaults.label}>
            <h3>{defaults.label}</h3>
            <ul>
              {presets.map((rule) => choice(rule))}
              {choice(defaults, t("Start from its usual settings"))}
            </ul>
          </section>
        ))}
        <section aria-label={t("For scale")}>
          <h3>{t("For scale")}</h3>
          <ul>{forScale.map((rule) => choice(rule))}</ul>
        </section>
      </div>
      {fishery.unsuited.map((reason) => (
        <p key={reason} class="help">
          {reason}.
        </p>
      ))}
      <Abbreviations fishery={fishery} />
    </>
  );
}
