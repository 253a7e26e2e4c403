import type { Control, Fishery, RuleInfo } from "../api/client";
import { RuleSelect } from "../controls/RuleSelect";
import { everyRule } from "../controls/rules";
import { factorOf, grouped, hasEffect, nameOf } from "../controls/values";
import { type Query, update, without } from "../shell/address";
import { counted } from "../shell/format";
import { gridValues } from "./grid";

interface Props {
  fishery: Fishery;
  saved: RuleInfo[];
  query: Query;
}

/** The grid in the address: the rule that it starts from, and each varied parameter's text and values. */
export function gridOf({ fishery, saved, query }: Props) {
  const rule = query.grid ?? fishery.default_rule;
  const base = everyRule(fishery, saved).find(({ name }) => name === rule);
  const controls = (fishery.families[base?.family ?? ""]?.controls ?? []).filter(
    (control) => ["number", "share"].includes(control.kind) && hasEffect(control, base?.parameters ?? {}),
  );
  const axes = controls.flatMap((control) => {
    const text = query[`vary.${control.key}`];
    return text === undefined ? [] : [{ control, text, values: gridValues(text, control) }];
  });
  return { rule, base, controls, axes };
}

function suggestion(control: Control): string {
  const [{ low, high, step }, factor] = [control, factorOf(control)];
  const by = Math.max(Math.round((high - low) / 4 / step), 1) * step;
  const [from, to, each] = [low, high, by].map((value) => Number((value * factor).toPrecision(8)));
  return `${from} to ${to} by ${each}`;
}

export function GridEditor(props: Props) {
  const { fishery, saved, query } = props;
  const { rule, base, controls, axes } = gridOf(props);
  const unused = controls.filter((control) => !axes.some((axis) => axis.control === control));
  return (
    <fieldset>
      <legend>A grid: every combination of some settings</legend>
      <div class="control">
        <label for="grid-rule">Start from</label>
        <RuleSelect
          fishery={fishery}
          saved={saved}
          id="grid-rule"
          value={rule}
          onChange={(grid) => update({ ...without(query, "vary."), grid })}
        />
      </div>
      {axes.map(({ control, text, values }) => {
        const key = `vary.${control.key}`;
        const share = control.kind === "share";
        const unit = control.percent && !share ? "%" : control.unit;
        const own = `The other weights stay as they are; this one is ${base?.parameters[control.key] ?? 0} now.`;
        return (
          <div class="control" key={key}>
            <div class="line">
              <label for={key}>
                {nameOf(control)} {unit && `(${unit})`}
              </label>
              <button
                type="button"
                class="quiet"
                aria-label={`Remove ${nameOf(control)}`}
                onClick={() => update({ [key]: undefined })}
              >
                Remove
              </button>
            </div>
            <input
              id={key}
              class="wide"
              value={text}
              onInput={(event) => update({ [key]: event.currentTarget.value }, key)}
            />
            <p class={typeof values === "string" ? "help problem" : "help"}>
              {typeof values === "string"
                ? values
                : `${counted(values.length, "value")}. ${share ? own : ""}`}
            </p>
          </div>
        );
      })}
      <div class="control">
        <select
          aria-label="Add a setting to vary"
          value=""
          onChange={({ currentTarget: { value } }) =>
            update({ [`vary.${value}`]: suggestion(controls.find(({ key }) => key === value) as Control) })
          }
        >
          <option value="" disabled>
            Add a setting to vary…
          </option>
          {grouped(unused).map(({ title, some }) => (
            <optgroup key={title} label={title}>
              {some.map((control) => (
                <option key={control.key} value={control.key}>
                  {nameOf(control)}
                </option>
              ))}
            </optgroup>
          ))}
        </select>
      </div>
    </fieldset>
  );
}
