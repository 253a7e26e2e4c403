import { useState } from "preact/hooks";
import { answer, api, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { ImportAssessment } from "../importing/ImportAssessment";
import { go } from "../shell/address";
import { Field, Problems, problemsOf, Tick, typed } from "../shell/Field";
import { type Marking, SHARE, TONNES } from "../tables/TableCard";
import { FilePicker, Uploader } from "../tables/Uploader";
import { base64, useUploads } from "../tables/useUploads";
import { type Entry, type Kind, LABELS, PARTS } from "./form";
import { useExample } from "./useExample";

const BIOLOGY = {
  natural_mortality: "Natural mortality",
  mass: "Mass",
  catch_mass: "An assessment's mass in the catch",
  maturity: "Maturity",
  selectivity: "Selectivity, or F",
};
const ROLES = {
  by_year: {
    catch: "Catch",
    cpue: "Catch rate (CPUE)",
    survey: "Survey index",
    cv: "CV of an index",
    tac: "TAC",
    ssb: "An assessment's spawning biomass",
  },
  by_age: BIOLOGY,
  age_by_year: { composition: "Ages in a catch or survey", numbers: "An assessment's numbers", ...BIOLOGY },
};
const UNITS: Record<string, Record<string, string>> = {
  catch: TONNES,
  tac: TONNES,
  ssb: TONNES,
  cv: SHARE,
  maturity: SHARE,
  mass: { kg: "kg", g: "grams", t: "tonnes" },
  catch_mass: { kg: "kg", g: "grams", t: "tonnes" },
  numbers: { "": "In what unit?", individuals: "individuals", thousands: "thousands", millions: "millions" },
};
/** What an entry starts as. The import works out those that are left blank. */
const WITH_ASSESSMENT: Record<string, string> = {
  catch_timing: "continuous",
  steepness: "",
  limit: "",
  target: "",
};
const OWNERS: Record<string, string[]> = {
  cpue: ["catch"],
  cv: ["cpue", "survey"],
  composition: ["catch", "survey"],
};
const KINDS: Record<Kind, string> = {
  production: "Only catches and indices",
  "age-structured": "Also its biology by age",
};
const GOES_ON = { "": "Yes, unless it is overdue", yes: "Yes", no: "No, it has ended" };
const STANDING = { assumed: "Assumed", published: "Published", estimated: "Estimated", derived: "Derived" };

const open = ({ name }: Schemas["Saved"]) => go({ fishery: name, screen: "data" });

function OtherWays({ onExample }: { onExample?: () => Promise<void> }) {
  const action = useAction();
  const upload = ([file]: File[]) =>
    file &&
    action.run(async () =>
      open(
        await answer(
          api.POST("/api/v1/fishery-files", { body: { name: file.name, content: await base64(file) } }),
        ),
      ),
    );
  return (
    <>
      <div class="buttons">
        <span class="help">Or:</span>
        <FilePicker label="Upload a fishery file (.zip)…" accept=".zip" onFiles={upload} />
        <button type="button" disabled={!onExample} onClick={() => onExample && action.run(onExample)}>
          Fill in the form with the simulated table
        </button>
        <button
          type="button"
          disabled={action.busy}
          onClick={() => action.run(async () => open(await answer(api.POST("/api/v1/example-fishery"))))}
        >
          Try the simulated example
        </button>
        <span class="help">To change a fishery that is already here, open its Data screen.</span>
      </div>
      <Problems problems={problemsOf(action.failure)} />
    </>
  );
}

export function NewFishery() {
  const uploads = useUploads((_, { role }) => ({ role }));
  const example = useExample(uploads);
  const [entered, setTexts] = useState<Record<string, string>>({});
  const texts = { ...example.texts, ...entered };
  const [ticked, setSimulated] = useState(false);
  const simulated = ticked || example.held;
  const [importing, setImporting] = useState(false);
  const saving = useAction();
  const has = (role?: string) =>
    uploads.used.some(
      ({ table, use }) =>
        use.role === role || (role === "ages" && (table.shape === "by_age" || use.role === "numbers")),
    );
  const assessed = has("numbers");
  const marking: Marking = {
    roles: (table) => ROLES[table.shape ?? "by_year"],
    units: (role) => UNITS[role],
    owners: (role) =>
      assessed && role === "cpue"
        ? []
        : uploads.used
            .filter(({ use }) => OWNERS[role]?.includes(use.role))
            .map(({ column }) => column.header),
  };
  const indices = uploads.used
    .filter(({ use }) => use.role === "cpue" || use.role === "survey")
    .map(({ column }) => ({ header: column.header, key: `goes_on.${column.header}` }));
  const byAge = uploads.used.some(({ table }) => table.shape !== "by_year");
  const model = (byAge ? "age-structured" : (texts.model ?? "production")) as Kind;
  const parts = PARTS.filter(
    ({ needs, models = ["age-structured"] }) => models.includes(model) && (!needs || has(needs)),
  )
    .map((part) => (has(part.unless) ? { ...part, entries: [] } : part))
    .filter(({ entries, topic }) => entries.length || (topic && !assessed));
  const usual = ({ key, usual }: Entry) => (assessed ? WITH_ASSESSMENT[key] : undefined) ?? usual ?? "";
  const textOf = (entry: Entry) => texts[entry.key] ?? usual(entry);
  const problems = problemsOf(saving.failure);
  const field = (key: string) => ({
    value: texts[key] ?? "",
    onChange: (text: string) => setTexts((now) => ({ ...now, [key]: text })),
    problem: problems
      .find((problem) => problem.replace(/^form\./, "").startsWith(`${key}: `))
      ?.replace(/^.*?: /, ""),
  });

  function save(event: Event) {
    event.preventDefault();
    const values = parts
      .flatMap(({ entries }) => entries)
      .map((entry) => [
        entry.key,
        entry.choices ? textOf(entry) : typed(textOf(entry), entry.unit?.startsWith("%") ? 100 : 1),
      ]);
    const standing = Object.fromEntries(
      parts.flatMap(({ topic }) => (topic && texts[topic] ? [[topic, texts[topic]]] : [])),
    );
    const form = {
      ...Object.fromEntries(values),
      title: texts.title ?? "",
      source: texts.source,
      standing,
      simulated,
      model,
      goes_on: Object.fromEntries(
        indices.filter(({ key }) => texts[key]).map(({ header, key }) => [header, texts[key] === "yes"]),
      ),
    };
    saving.run(async () => {
      const saved = await answer(api.POST("/api/v1/fisheries", { body: { form, files: uploads.files() } }));
      // If the fit cannot start, the Data screen offers it again, and says why.
      if (!assessed)
        await api
          .POST("/api/v1/fisheries/{name}/fits", { params: { path: saved }, body: {} })
          .catch(() => {});
      open(saved);
    });
  }

  return (
    <main class="page sheet">
      {!uploads.names.length && <ImportAssessment onHolding={setImporting} onTables={uploads.add} />}
      <section class="card" aria-label="Your tables" hidden={importing}>
        <h2>New fishery, step 1 of 4: your tables</h2>
        <p>
          Bring the catch by year, and any indices of abundance: that is enough. Biology by age and ages in
          the catch may come as tables too. To skip the fit, bring an assessment's numbers, mortality, mass,
          maturity and selectivity, by year and age.
        </p>
        <Uploader uploads={uploads} marking={marking}>
          <a href="/api/v1/example-fishery/history.csv">Here is a simulated table</a> to try.
        </Uploader>
        {uploads.names.length > 0 && !uploads.busy && !has("catch") && (
          <p class="warning">To go on, choose Catch above each column that holds catches.</p>
        )}
        {!uploads.names.length && <OtherWays onExample={example.choose} />}
      </section>
      {uploads.used.length > 0 && (
        <form class="card" aria-label="The biology" onSubmit={save}>
          <h2>Step 2 of 4: the biology</h2>
          {example.held && (
            <p class="warning">
              This table is simulated, and every result will say so. The biology that it was simulated from is
              filled in.
            </p>
          )}
          <div class="fields">
            <Field
              label="Name of the fishery"
              {...field("title")}
              input={{ required: true, maxLength: 80 }}
            />
            <Field
              label="Source"
              help="The papers or reports that the numbers come from."
              {...field("source")}
            />
            {!example.held && (
              <Tick label="These data are simulated, not real" on={simulated} onChange={setSimulated} />
            )}
            {!byAge && (
              <Field
                label="What do you know of it?"
                choices={KINDS}
                help="The first gives a surplus-production model."
                {...field("model")}
                value={model}
              />
            )}
          </div>
          {parts.map(({ title, topic, entries }) => (
            <fieldset key={title}>
              <legend>
                {title}
                {!entries.length && ": from your table"}
              </legend>
              <div class="fields">
                {entries.map((entry) => (
                  <Field {...entry} {...field(entry.key)} key={entry.key} value={textOf(entry)} />
                ))}
                {topic && (
                  <Field
                    label={`Standing of the ${topic}`}
                    choices={STANDING}
                    {...field(topic)}
                    value={texts[topic] ?? "assumed"}
                  />
                )}
              </div>
            </fieldset>
          ))}
          {indices.length > 0 && (
            <fieldset>
              <legend>The indices in future</legend>
              <p class="help">
                An index that has ended helps the fit, but no rule can use it. A yearly one is overdue if it
                has no value in the last three years of catch.
              </p>
              <div class="fields">
                {indices.map(({ header, key }) => (
                  <Field key={key} label={`Will ${header} go on?`} choices={GOES_ON} {...field(key)} />
                ))}
              </div>
            </fieldset>
          )}
          <Problems problems={problems} labels={LABELS} />
          <div class="buttons">
            <button type="submit" class="primary" disabled={saving.busy || uploads.busy}>
              {assessed ? "Import the assessment" : "Save and fit"}
            </button>
            <span class="help">Nothing is stored until everything has been checked.</span>
          </div>
        </form>
      )}
    </main>
  );
}
