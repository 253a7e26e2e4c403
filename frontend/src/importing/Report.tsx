import { useState } from "preact/hooks";
import { answer, api, type Fishery, type Schemas } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Chart } from "../charts/Chart";
import { Caption } from "../charts/caption";
import { Field } from "../shell/Field";
import { number } from "../shell/format";
import { Notice } from "../shell/Notice";
import { Table } from "../shell/Table";
import { useNarrow } from "../shell/useNarrow";

export const CURVES = {
  segmented: "Segmented (hockey stick)",
  "beverton-holt": "Beverton-Holt",
  ricker: "Ricker",
  resampled: "Resampled from the past",
};

function Notes({ title, notes = [] }: { title: string; notes?: string[] }) {
  if (!notes.length) return null;
  return (
    <>
      <h3>{title}</h3>
      <ul>
        {notes.map((note) => (
          <li key={note}>{note}</li>
        ))}
      </ul>
    </>
  );
}

function Candidates({ run, unit }: { run: Schemas["RunReport"]; unit: string }) {
  const headings = [
    "Curve",
    "Shape",
    "σ",
    "Unfished, over the most seen",
    "Most recruits, over the past's mean",
  ];
  return (
    <Table label="The candidate curves">
      <thead>
        <tr>
          {headings.map((heading, column) => (
            <th key={heading} class={column > 1 ? "figure" : ""}>
              {heading}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {run.pairs?.candidates.map((one) => (
          <tr key={one.curve}>
            <th scope="row">
              {CURVES[one.curve]}
              {one.curve === run.curve && ": used"}
            </th>
            <td>
              {one.break_point
                ? `Breaks at ${number(one.break_point)} ${unit}`
                : `Steepness ${number(one.steepness ?? 0, 2)}`}
            </td>
            <td class="figure">{number(one.sigma, 2)}</td>
            <td class="figure">{number(one.unfished_over_seen, 1)} ×</td>
            <td class="figure">{number(one.recruits_over_seen, 1)} ×</td>
          </tr>
        ))}
      </tbody>
    </Table>
  );
}

function MsySteps({ run }: { run: Schemas["RunReport"] }) {
  const source = run.source_msy;
  if (!source || !run.msy_steps?.length) return null;
  const rows = [
    { change: "Ours: the highest landings, with the future's biology and fleets", landings: run.msy },
    ...run.msy_steps,
    { change: "The source's own figure", landings: source },
  ];
  return (
    <Table label="From our MSY to the source's">
      <thead>
        <tr>
          <th>From our MSY to the source's, keeping each change</th>
          <th class="figure">Landings (t)</th>
          <th class="figure">Of the source's</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ change, landings }) => (
          <tr key={change}>
            <td>{change}</td>
            <td class="figure">{number(landings)}</td>
            <td class="figure">{number((100 * landings) / source, 1)}%</td>
          </tr>
        ))}
      </tbody>
    </Table>
  );
}

/** The import report of one run: that of `om` if it names one, and else whichever is chosen here. */
export function Report({ report, om }: { report: Schemas["ShownReport"]; om?: string }) {
  const [name, setName] = useState("");
  const shown = report.runs.find((run) => run.name === (om ?? name)) ?? report.runs[0];
  if (!shown) return null;
  const run = shown.report;
  return (
    <Caption.Provider value={`${shown.name}, as imported from ${run.source}.`}>
      <section class="card" aria-label="Import report">
        <h2>Import report: {shown.name}</h2>
        {report.runs.length > 1 && !om && (
          <Field
            label="Run"
            choices={report.runs.map((one): [string, string] => [one.name, one.name])}
            value={shown.name}
            onChange={setName}
          />
        )}
        <p class="help">
          As imported from {run.source} ({run.program}).
        </p>
        <ul>
          {run.findings?.map((finding) => (
            <li key={finding}>{finding}</li>
          ))}
        </ul>
        <MsySteps run={run} />
        {run.warnings?.map((warning) => (
          <p key={warning} class="warning">
            {warning}
          </p>
        ))}
      </section>
      {shown.figures.map(({ name, title, help, figure }) => (
        <div class="card" key={name}>
          <Chart name={name} title={title} figure={figure}>
            {help}
          </Chart>
          {name === "pairs" && <Candidates run={run} unit={report.spawning_unit} />}
        </div>
      ))}
      <section class="card" aria-label="Taken, assumed and left out">
        <h2>What was taken, assumed and left out</h2>
        <Notes title="Taken from the source" notes={run.taken} />
        <Notes title="Assumed" notes={[...(run.assumed ?? []), ...report.assumed]} />
        <Notes title="Left out" notes={run.left_out} />
      </section>
    </Caption.Provider>
  );
}

/** The report that is kept with a fishery. It is nothing if the fishery was not imported. */
export function KeptReport({ fishery: { name, version }, om }: { fishery: Fishery; om?: string }) {
  const narrow = useNarrow();
  const { data, failure } = useLatest({ name, version, narrow }, () =>
    answer(
      api.GET("/api/v1/fisheries/{name}/import-report", { params: { path: { name }, query: { narrow } } }),
    ),
  );
  return (
    <>
      <Notice failure={failure} />
      {data && <Report report={data} om={om} />}
    </>
  );
}
