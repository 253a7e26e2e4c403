import { useId, useState } from "preact/hooks";
import type { Control, Values } from "../api/client";
import { t } from "../language/messages";
import { NumberBox } from "./NumberBox";
import { extended, type Step, stepsIn, written } from "./steps";
import { fromShown, toShown } from "./values";

interface Props {
  control: Control;
  values: Values;
  onChange: (changed: Values, key: string) => void;
}

/** A rule's own table of steps. The rule's `levels` and `base` say which columns are percentages. */
export function StepTable({ control, values, onChange }: Props) {
  const id = useId();
  const [problem, setProblem] = useState<string>();
  const steps = stepsIn(String(values[control.key] ?? ""));
  const [relative, inTonnes] = [values.levels !== "units", values.base === "tonnes"];
  const amount = values.base === "effort" ? t("Effort (%)") : t("TAC (% of base)");
  const columns = [
    { title: relative ? t("From index (%)") : t("From index"), percent: relative },
    { title: inTonnes ? t("TAC (t)") : amount, percent: !inTonnes },
  ];

  function set(changed: Step[]) {
    setProblem(undefined);
    onChange({ [control.key]: written(changed) }, "");
  }

  function cell(step: Step, row: number, place: 0 | 1) {
    const column = columns[place] as (typeof columns)[0];
    if (row === 0 && place === 0) return 0;
    function refuse(typed: number) {
      if (typed < 0) return t("The least is {value}.", { value: "0" });
      const taken = steps.some((other) => other !== step && other[0] === fromShown(column, typed));
      return place === 0 && taken ? t("Another step starts there.") : undefined;
    }
    function change(typed: number) {
      const value = fromShown(column, typed);
      set([...steps.filter((other) => other !== step), place ? [step[0], value] : [value, step[1]]]);
    }
    return (
      <NumberBox
        label={t("Step {row}: {column}", { row: row + 1, column: column.title })}
        value={toShown(column, step[place])}
        describedBy={`${id}-help`}
        refuse={refuse}
        onProblem={setProblem}
        onChange={change}
      />
    );
  }

  return (
    <div class="control step-table">
      <table aria-label={control.plain_label}>
        <thead>
          <tr>
            {columns.map(({ title }) => (
              <th key={title} scope="col">
                {title}
              </th>
            ))}
            <td />
          </tr>
        </thead>
        <tbody>
          {steps.map((step, row) => (
            <tr key={row}>
              <td>{cell(step, row, 0)}</td>
              <td>{cell(step, row, 1)}</td>
              <td>
                {row > 0 && (
                  <button
                    type="button"
                    class="link"
                    aria-label={t("Remove step {row}", { row: row + 1 })}
                    onClick={() => set(steps.filter((other) => other !== step))}
                  >
                    ×
                  </button>
                )}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      <button type="button" class="link" onClick={() => set(extended(steps))}>
        {t("Add a step")}
      </button>
      <p id={`${id}-help`} class={problem ? "help problem" : "help"} role={problem ? "alert" : undefined}>
        {problem ?? control.help}
      </p>
    </div>
  );
}
