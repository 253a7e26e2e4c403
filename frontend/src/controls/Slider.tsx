import { useId, useState } from "preact/hooks";
import type { Control } from "../api/client";
import { Terms } from "../help/Terms";
import { settle } from "../shell/address";
import { capital } from "../shell/format";
import { NumberBox } from "./NumberBox";

export type Range = Pick<Control, "label" | "help" | "low" | "high" | "step"> &
  Partial<Pick<Control, "unit" | "percent" | "when_on" | "kind" | "minimum" | "maximum">>;

interface Props {
  control: Range;
  value: number | null;
  onChange: (value: number | null, typed?: boolean) => void;
  onRelease?: () => void;
}

const tidy = (value: number) => Number(value.toPrecision(10));

export function Slider({ control, value, onChange, onRelease }: Props) {
  const id = useId();
  const [problem, setProblem] = useState<{ words?: string; over: number | null }>();
  const label = capital(control.label);
  const factor = control.percent ? 100 : 1;
  const unit = control.percent ? "%" : (control.unit ?? "");
  const share = control.kind === "share";
  const shown = value === null ? null : share ? Number((value * factor).toFixed(1)) : tidy(value * factor);
  const complaint = problem?.over === value ? problem.words : undefined;

  function refuse(typed: number) {
    const least = (control.minimum ?? Number.NEGATIVE_INFINITY) * factor;
    const most = share ? 100 : (control.maximum ?? Number.POSITIVE_INFINITY) * factor;
    const sign = control.percent ? "%" : "";
    if (typed < least) return `The least is ${least}${sign}.`;
    return typed > most ? `The most is ${most}${sign}.` : undefined;
  }

  function release() {
    settle();
    onRelease?.();
  }

  return (
    <div class="control">
      <div class="line">
        {(control.when_on ?? null) === null ? (
          <label for={id}>{label}</label>
        ) : (
          <label>
            <input
              type="checkbox"
              checked={value !== null}
              onChange={(event) => onChange(event.currentTarget.checked ? (control.when_on ?? 0) : null)}
            />
            {label}
          </label>
        )}
        <NumberBox
          label={`${label}, as a number`}
          value={shown}
          describedBy={`${id}-help`}
          refuse={refuse}
          onProblem={(words) => setProblem({ words, over: value })}
          onChange={(typed) => {
            onChange(tidy(typed / factor), true);
            release();
          }}
        />
        <span class="unit">{unit}</span>
      </div>
      {value !== null && (
        <input
          id={id}
          type="range"
          aria-label={label}
          aria-describedby={`${id}-help`}
          aria-valuetext={`${shown} ${unit}`}
          min={tidy(control.low * factor)}
          max={tidy(control.high * factor)}
          step={tidy(control.step * factor)}
          value={shown ?? 0}
          onInput={(event) => onChange(tidy(event.currentTarget.valueAsNumber / factor))}
          onChange={release}
        />
      )}
      <p id={`${id}-help`} class={complaint ? "help problem" : "help"} role={complaint ? "alert" : undefined}>
        {complaint ?? <Terms text={control.help} />}
      </p>
    </div>
  );
}
