import { useId, useState } from "preact/hooks";
import type { Control } from "../api/client";
import { t } from "../language/messages";
import { settle } from "../shell/address";
import { asTyped, capital, withUnit } from "../shell/format";
import { NumberBox } from "./NumberBox";
import { fromShown, placeOf, tidy, toShown } from "./values";

export type Range = Pick<Control, "label" | "help" | "low" | "high" | "step"> &
  Partial<Pick<Control, "unit" | "percent" | "as_change" | "when_on" | "kind" | "minimum" | "maximum">>;

interface Props {
  control: Range;
  value: number | null;
  /** The baseline's value, which is marked on the track. */
  tick?: number;
  /** A line that stays in sight where the help does not. */
  note?: string;
  onChange: (value: number | null, typed?: boolean) => void;
  onRelease?: () => void;
}

export function Slider({ control, value, tick, note, onChange, onRelease }: Props) {
  const id = useId();
  const [problem, setProblem] = useState<{ words?: string; over: number | null }>();
  const label = capital(control.label);
  const factor = control.percent ? 100 : 1;
  const unit = control.percent || control.as_change ? "%" : (control.unit ?? "");
  const shown = value === null ? null : toShown(control, value);
  const complaint = problem?.over === value ? problem.words : undefined;
  const inWords = (own: number) => withUnit(asTyped(toShown(control, own)), unit);

  function refuse(typed: number) {
    const [least, most] = [control.minimum, control.kind === "share" ? 1 : control.maximum];
    const own = fromShown(control, typed);
    if (own < (least ?? own)) return t("The least is {value}.", { value: inWords(least as number) });
    return own > (most ?? own) ? t("The most is {value}.", { value: inWords(most as number) }) : undefined;
  }

  function release() {
    settle();
    onRelease?.();
  }

  return (
    <div class="control">
      <div class="line">
        {(control.when_on ?? null) === null ? (
          <label for={id} title={control.help}>
            {label}
          </label>
        ) : (
          <label title={control.help}>
            <input
              type="checkbox"
              checked={value !== null}
              onChange={(event) => onChange(event.currentTarget.checked ? (control.when_on ?? 0) : null)}
            />
            {label}
          </label>
        )}
        {tick !== undefined && value !== null && toShown(control, tick) !== shown && (
          <s aria-hidden="true">{asTyped(toShown(control, tick))}</s>
        )}
        <NumberBox
          label={t("{label}, as a number", { label })}
          value={shown}
          signed={control.as_change}
          describedBy={`${id}-help`}
          refuse={refuse}
          onProblem={(words) => setProblem({ words, over: value })}
          onChange={(typed) => {
            onChange(fromShown(control, typed), true);
            release();
          }}
        />
        {value !== null && unit && <span class="unit">{unit}</span>}
      </div>
      {value !== null && (
        <div class="track" style={{ "--at": placeOf(control, value), "--tick": placeOf(control, tick ?? 0) }}>
          <input
            id={id}
            type="range"
            aria-label={label}
            aria-describedby={`${id}-help`}
            aria-valuetext={
              tick === undefined
                ? inWords(value)
                : t("{value}; the baseline has {tick}", { value: inWords(value), tick: inWords(tick) })
            }
            min={tidy(control.low * factor)}
            max={tidy(control.high * factor)}
            step={tidy(control.step * factor)}
            value={tidy(value * factor)}
            onInput={(event) => onChange(tidy(event.currentTarget.valueAsNumber / factor))}
            onChange={release}
          />
          {tick !== undefined && <span class="baseline-tick" />}
        </div>
      )}
      {note && <p class="builds-up">{note}</p>}
      <p id={`${id}-help`} class={complaint ? "help problem" : "help"} role={complaint ? "alert" : undefined}>
        {complaint ?? control.help}
      </p>
    </div>
  );
}
