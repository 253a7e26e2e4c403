import { useId, useRef } from "preact/hooks";
import type { Control, Values } from "../api/client";
import { capital } from "../shell/format";
import { Slider } from "./Slider";
import { StepTable } from "./StepTable";
import { hasEffect, sharesOf, unsetOf, withShare, withTypedShare } from "./values";

interface Props {
  /** Those to show here. */
  controls: Control[];
  /** Those whose weights share the 100%, shown here or not. */
  all?: Control[];
  values: Values;
  /** The baseline's values, if it is of the same family. */
  baseline?: Values;
  notes?: Record<string, string>;
  onChange: (changed: Values, key: string) => void;
}

/** Inputs built from the server's description of a rule's parameters, or of the assumptions. */
export function Controls({ controls, all = controls, values, baseline, notes, onChange }: Props) {
  const keysOf = (some: Control[]) => some.filter(({ kind }) => kind === "share").map(({ key }) => key);
  const shares = sharesOf(keysOf(all), values);
  // The shares as a drag began, so that passing through 100% does not lose the others' proportions.
  const dragged = useRef<{ key: string; shares: typeof shares } | undefined>(undefined);

  function input(control: Control) {
    const { key, kind } = control;
    if (kind === "choice" || kind === "switch") {
      return <Pick key={key} control={control} values={values} onChange={onChange} />;
    }
    if (kind === "steps")
      return <StepTable key={key} control={control} values={values} onChange={onChange} />;
    if (kind === "text") return <Typed key={key} control={control} values={values} onChange={onChange} />;
    function change(value: number | null, typed?: boolean) {
      if (kind !== "share") return onChange({ [key]: value }, key);
      const inOrder = typed && withTypedShare(shares, key, value ?? 0, keysOf(controls));
      if (inOrder) return onChange(inOrder, key);
      if (dragged.current?.key !== key) dragged.current = { key, shares };
      onChange(
        withShare(dragged.current.shares, key, value ?? 0, keysOf(controls.length > 1 ? controls : all)),
        key,
      );
    }
    const value = kind === "share" ? shares[key] : (values[key] ?? unsetOf(control));
    const tick = baseline && (kind === "share" ? sharesOf(keysOf(all), baseline) : baseline)[key];
    return (
      <Slider
        key={key}
        control={{ ...control, label: control.plain_label }}
        tick={typeof tick === "number" ? tick : undefined}
        note={notes?.[key]}
        value={value === null || value === undefined ? null : Number(value)}
        onChange={change}
        onRelease={() => {
          dragged.current = undefined;
        }}
      />
    );
  }

  return <>{controls.filter((control) => hasEffect(control, values)).map(input)}</>;
}

function Typed({ control, values, onChange }: { control: Control } & Omit<Props, "controls">) {
  const id = useId();
  const value = String(values[control.key] ?? "");
  return (
    <div class="control">
      <label for={id}>{capital(control.plain_label)}</label>
      <input
        id={id}
        key={value}
        type="text"
        aria-describedby={`${id}-help`}
        defaultValue={value}
        onChange={(event) => onChange({ [control.key]: event.currentTarget.value }, "")}
      />
      <p id={`${id}-help`} class="help">
        {control.help}
      </p>
    </div>
  );
}

function Pick({ control, values, onChange }: { control: Control } & Omit<Props, "controls">) {
  const id = useId();
  const { key } = control;
  return (
    <div class="control">
      {control.kind === "switch" ? (
        <label class="line">
          <input
            type="checkbox"
            aria-describedby={`${id}-help`}
            checked={values[key] === true}
            onChange={(event) => onChange({ [key]: event.currentTarget.checked }, "")}
          />
          {control.plain_label}
        </label>
      ) : (
        <>
          <label for={id}>{capital(control.plain_label)}</label>
          <select
            id={id}
            aria-describedby={`${id}-help`}
            value={String(values[key] ?? unsetOf(control))}
            onChange={(event) => onChange({ [key]: event.currentTarget.value }, "")}
          >
            {Object.entries(control.choices).map(([choice, label]) => (
              <option key={choice} value={choice}>
                {capital(label)}
              </option>
            ))}
          </select>
        </>
      )}
      <p id={`${id}-help`} class="help">
        {control.help}
      </p>
    </div>
  );
}
