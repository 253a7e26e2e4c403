import { useState } from "preact/hooks";
import { update } from "../shell/address";
import { Field, Problems, problemsOf, Tick, typed } from "../shell/Field";
import { counted } from "../shell/format";
import { FACTORS, type Factor, startFit, type TabProps, useSave } from "./editing";

const AROUND: Record<Factor, (base: number) => number[]> = {
  steepness: (base) => [Math.max(base - 0.15, 0.25), Math.min(base + 0.15, 0.99)],
  mortality: (base) => [0.75 * base, 1.25 * base],
  recruitment: (base) => [1.5 * base],
  shape: () => [1, 2],
  process: (base) => [2 * base || 0.1],
  hyperstability: (base) => [0.7 * base],
};

export function Uncertainties(props: TabProps) {
  const { fishery, workings, editable } = props;
  const factors = (Object.keys(FACTORS) as Factor[]).filter((factor) => factor in workings.base);
  const baseOf = (factor: Factor) => workings.base[factor] as number;
  const suggested = (factor: Factor) =>
    [
      ...new Set([
        baseOf(factor),
        ...AROUND[factor](baseOf(factor)).map((value) => Number(value.toPrecision(3))),
      ]),
    ]
      .sort((a, b) => a - b)
      .join("  ");
  const [texts, setTexts] = useState(
    Object.fromEntries(factors.map((factor) => [factor, suggested(factor)])),
  );
  const [on, setOn] = useState<Record<string, boolean>>({ steepness: true, mortality: true, shape: true });
  const [crossed, setCrossed] = useState(true);
  const action = useSave(props);
  const levels = factors
    .filter((factor) => on[factor])
    .map(
      (factor) =>
        [
          factor,
          [
            ...new Set(
              (texts[factor] ?? "")
                .trim()
                .split(/[,;]?\s+|;/)
                .filter(Boolean)
                .map((text) => typed(text) as number),
            ),
          ],
        ] as [Factor, number[]],
    );
  const count = crossed
    ? levels.reduce((total, [, own]) => total * own.length, 1)
    : 1 + levels.flatMap(([factor, own]) => own.filter((value) => value !== baseOf(factor))).length;
  const fitted = workings.fitted.length > 0;
  const now = fishery.oms.filter(({ set }) => set === "reference");

  function save(event: Event) {
    event.preventDefault();
    action.save({ kind: "uncertainties", levels: Object.fromEntries(levels), crossed }, async () => {
      // If the fit cannot start, the screen offers it again, and says why.
      if (fitted) await startFit(fishery.name).catch(() => {});
      update({ tab: "models" });
    });
  }

  return (
    <form class="card" aria-label="Uncertainties" onSubmit={save}>
      <h2>{editable && fishery.oms.length === 1 ? "Step 4 of 4: what" : "What"} might be different?</h2>
      <p>
        A rule should work even if the model is wrong. Each set of values below becomes an operating model,
        and together they are the reference set that rules are tested on. The values are only suggestions:
        separate your own with spaces.
      </p>
      <div class="fields">
        {factors.map((factor) => (
          <div key={factor}>
            <Tick
              label={`Vary ${FACTORS[factor][0].toLowerCase()}`}
              on={Boolean(on[factor])}
              onChange={(ticked) => setOn({ ...on, [factor]: ticked })}
            />
            <Field
              label={`${FACTORS[factor][0]} (base ${baseOf(factor)})`}
              help={FACTORS[factor][1]}
              input={{ disabled: !on[factor] }}
              value={texts[factor] ?? ""}
              onChange={(text) => setTexts({ ...texts, [factor]: text })}
            />
          </div>
        ))}
      </div>
      <Tick label="Every combination, rather than one change at a time" on={crossed} onChange={setCrossed} />
      {editable && now.length > 1 && (
        <p class="warning">
          This replaces the {now.length} models of the reference set. The present version keeps them.
        </p>
      )}
      <Problems problems={problemsOf(action.failure)} />
      <div class="buttons">
        <button type="submit" class="primary" disabled={!editable || action.busy}>
          Make {fitted && "and fit "}
          {counted(count, "model")}
        </button>
      </div>
    </form>
  );
}
