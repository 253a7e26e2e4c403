import { answer, api, type Fishery, type Schemas } from "../api/client";
import { Fold } from "../controls/Fold";
import { update } from "../shell/address";
import { Field, typed } from "../shell/Field";
import { Form, useTexts } from "../shell/Form";

type Settings = Schemas["EqSimSettings"];

const LABELS = {
  limit: "Blim",
  trigger: "MSY Btrigger",
  oms: "Operating model",
  recent_years: "Recent years",
  recruitment: "Curve",
  break_at: "Hold the break point at",
  spawning_years: "Fit the spawners of",
  autocorrelation: "Autocorrelation",
  biology_years: "Biology of",
  selectivity_years: "Selectivity of",
  f_cv: "Fcv",
  f_phi: "Fphi",
  ssb_cv: "SSBcv",
  maximise: "Maximise",
  f_max: "Highest F",
  f_count: "Values of F",
  replicates: "Futures",
  years: "Years",
  seed: "Seed",
} satisfies Record<keyof Settings, string>;

type Key = keyof typeof LABELS;

const CURVES = {
  "": "As the fishery has it",
  segmented: "Fit segmented",
  ricker: "Fit Ricker",
  "beverton-holt": "Fit Beverton–Holt",
  "segmented ricker": "The best of segmented and Ricker",
  "segmented ricker beverton-holt": "The best of all three",
  own: "The model's own, not fitted",
};

/** What is left empty is left out, and takes the server's default. */
function read(key: Key, text: string): unknown {
  if (!text.trim()) return undefined;
  if (key === "oms" || key === "recruitment") return text.split(" ");
  if (key === "autocorrelation" || key === "maximise") return text === "off" ? false : text;
  if (key.endsWith("_years") && key !== "recent_years")
    return text
      .trim()
      .split(/\s*(?:to|[-–,\s])\s*/)
      .map((year) => typed(year));
  return typed(text);
}

export function NewSimulation({ fishery }: { fishery: Fishery }) {
  const { basis, limit, trigger } = fishery.reference_points;
  const stated = {
    limit: basis === "absolute" && typeof limit === "number" ? String(limit) : "",
    trigger: String(trigger ?? ""),
  };
  const { text, field } = useTexts(stated, `reference points of ${fishery.name}`);
  const unit = fishery.spawning_unit;
  const entry = (key: Key, placeholder = "", inputMode: "decimal" | "text" = "decimal") => ({
    label: LABELS[key],
    input: { placeholder, inputMode },
    ...field(key),
  });
  const span = (key: Key) => entry(key, "first–last", "text");

  async function start() {
    const given = (Object.keys(LABELS) as Key[]).map((key) => [key, read(key, text(key))]);
    const { id } = await answer(
      api.POST("/api/v1/fisheries/{name}/reference-points", {
        params: { path: { name: fishery.name } },
        body: Object.fromEntries(given) as Settings,
      }),
    );
    update({ simulation: String(id) });
  }

  return (
    <Form class="card" label="A new simulation" verb="Simulate" labels={LABELS} onSubmit={start}>
      <Field
        {...entry("limit")}
        unit={unit}
        help={`An amount of spawning stock. The fishery's limit is now ${fishery.limit_in_words}.`}
      />
      <Field
        {...entry("trigger", "none")}
        unit={unit}
        help="Below it, the advice rule lowers F. Often 1.4 times Blim."
      />
      <Field
        {...entry("recent_years", "the fishery's")}
        help="Each future year draws its biology and selectivity from these."
      />
      {fishery.oms.length > 1 && (
        <Field
          {...entry("oms")}
          choices={[
            ["", "The reference set"],
            ...fishery.oms.map(({ name, label }): [string, string] => [name, `${name}: ${label}`]),
          ]}
        />
      )}
      <div>
        <Fold title="Recruitment">
          <Field
            {...entry("recruitment")}
            choices={CURVES}
            help="Each future fits its curve to a resample of the past."
          />
          <Field {...entry("break_at")} unit={unit} help="Of the segmented curve. Often Blim." />
          <Field {...span("spawning_years")} />
          <Field {...entry("autocorrelation")} choices={{ "": "On", off: "Off" }} />
        </Fold>
        <Fold title="Other years">
          <Field {...span("biology_years")} />
          <Field {...span("selectivity_years")} />
        </Fold>
        <Fold title="Advice error">
          <Field
            {...entry("f_cv", "0.212")}
            help="The standard deviation of the yearly innovation in ln F."
          />
          <Field {...entry("f_phi", "0.423")} help="Its autocorrelation." />
          <Field {...entry("ssb_cv", "0")} help="The error in the SSB that is set against the trigger." />
        </Fold>
        <Fold title="The scan">
          <Field {...entry("maximise")} choices={{ "": "Landings", catch: "Catch, with dead discards" }} />
          <Field
            {...entry("f_max")}
            help="Spaces F evenly. Left empty, F goes to 2, closer together near 0."
          />
          <Field {...entry("f_count", "40")} />
          <Field {...entry("replicates", "1000")} />
          <Field {...entry("years", "200")} help="The last 50 are kept." />
          <Field {...entry("seed", "1")} />
        </Fold>
      </div>
    </Form>
  );
}
