import { answer, api, type Schemas } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Chart } from "../charts/Chart";
import { Caption } from "../charts/caption";
import { Fold } from "../controls/Fold";
import { KeptReport } from "../importing/Report";
import { update } from "../shell/address";
import { capital } from "../shell/format";
import { Notice } from "../shell/Notice";
import { InputsTable } from "../shell/Sources";
import type { ScreenProps } from "../shell/screen";
import { Table } from "../shell/Table";
import { useNarrow } from "../shell/useNarrow";

const CHARTS = {
  history: ["Its history", "As the model has it, before the random ups and downs that each future adds."],
  selectivity: [
    "What the fleets catch (selectivity)",
    "How readily each age or length is caught, in an ordinary year.",
  ],
  productivity: [
    "How productive it is",
    "The highest catch that can be kept up is the maximum sustainable yield (MSY).",
  ],
};

function Rows({ label, headings, rows }: { label: string } & Schemas["Grid"]) {
  return (
    <Table label={label}>
      <thead>
        <tr>
          {headings.map((heading, column) => (
            <th key={heading} class={column ? "figure" : ""}>
              {heading}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(([name, ...cells]) => (
          <tr key={name} class={cells.at(-1) === "NO" ? "bad" : ""}>
            <th scope="row">{name}</th>
            {cells.map((cell, column) => (
              <td key={headings[column + 1]} class="figure">
                {cell}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </Table>
  );
}

/** A dotted key of the model, as words. */
const spelt = (key = "") =>
  capital(
    key
      .replace(/^(fleets|indices|biology|recruitment|production)\./, "")
      .replaceAll(".", ", ")
      .replaceAll("_", " "),
  );

export function Models({ fishery, query }: ScreenProps) {
  const narrow = useNarrow();
  const { name } = fishery;
  const chosen = query.model ?? fishery.oms[0]?.name ?? "";
  const model = useLatest({ om: chosen, narrow }, ({ om, narrow }) =>
    answer(
      api.GET("/api/v1/fisheries/{name}/models/{om}", { params: { path: { name, om }, query: { narrow } } }),
    ),
  );
  // After the model, which would otherwise wait behind these simulations.
  const checks = useLatest(Boolean(model.data), async (wanted) =>
    wanted ? answer(api.GET("/api/v1/fisheries/{name}/checks", { params: { path: { name } } })) : undefined,
  );
  const shown = fishery.oms.find((om) => om.name === model.asked?.om);
  const { data } = model;

  return (
    <main class="tune models">
      <section class="panel" aria-label="Operating models">
        <div class="rule-controls">
          <p>{fishery.description}</p>
          <p class="help">
            Nobody knows exactly how the stock behaves, so each rule is tested on several versions of it
            (operating models).
          </p>
          {Object.entries({ reference: "The reference set", robustness: "Robustness tests" }).map(
            ([set, legend]) => {
              const oms = fishery.oms.filter((om) => om.set === set);
              return (
                oms.length > 0 && (
                  <fieldset key={set}>
                    <legend>{legend}</legend>
                    {oms.map((om) => (
                      <button
                        key={om.name}
                        type="button"
                        aria-pressed={om.name === chosen}
                        onClick={() => update({ model: om.name })}
                      >
                        <strong>{om.name}</strong> {om.label !== om.name && om.label}
                      </button>
                    ))}
                  </fieldset>
                )
              );
            },
          )}
          <p class="help">{fishery.caveat}</p>
        </div>
      </section>
      <div class={model.busy ? "page loading" : "page"} aria-busy={model.busy}>
        <Notice failure={model.failure} />
        {!data && !model.failure && <p role="status">Loading the model…</p>}
        {data && shown && !model.failure && (
          <Caption.Provider value={`${fishery.title}, model ${shown.name}: ${shown.label}.`}>
            <section class="card" aria-label="What it assumes">
              <h2>
                {shown.name}: {shown.label}
              </h2>
              <p>{shown.description}</p>
              <ul>
                {data.assumptions.map((sentence) => (
                  <li key={sentence}>{sentence}</li>
                ))}
              </ul>
              <Rows label="Reference points" {...data.reference_points} />
              <p class="help">
                {"selectivity" in data.figures && "The harvest rate is that of the best selected age. "}The
                replacement yield is the constant catch that brings the spawners back to their present level
                in nine years.
              </p>
            </section>
            {Object.entries(CHARTS)
              .filter(([key]) => key in data.figures)
              .map(([key, [title = "", help]]) => (
                <div class="card" key={key}>
                  <Chart name={key} title={title} figure={data.figures[key]}>
                    <span>{help}</span>
                  </Chart>
                </div>
              ))}
            {data.fit && (
              <section class="card" aria-label="The fit">
                <h2>How it was fitted</h2>
                <p>{data.fit.verdict}</p>
                <Fold title="Estimates">
                  <Rows
                    label="Estimates"
                    headings={["Parameter", "Estimate", "Standard error"]}
                    rows={data.fit.estimates.map(([key, ...rest]) => [spelt(key), ...rest])}
                  />
                </Fold>
                <Fold title="Parts of the objective (negative log-likelihood and penalties)">
                  <Rows
                    label="Parts of the objective"
                    headings={["Part", "Value"]}
                    rows={data.fit.components.map(([key, ...rest]) => [spelt(key), ...rest])}
                  />
                </Fold>
              </section>
            )}
          </Caption.Provider>
        )}
        <KeptReport fishery={fishery} om={shown?.name} />
        <section class="card" aria-label="Sources">
          <h2>Where each input comes from</h2>
          <p class="help">{fishery.citation}</p>
          <InputsTable fishery={fishery} />
        </section>
        {Boolean(checks.data?.rows.length) && checks.data && (
          <section class="card" aria-label="Checks">
            <h2>Against what was published</h2>
            <p class="help">
              A calibrated value is one that the model was made to match. A post hoc value is from a variant
              that was chosen after seeing a miss. Neither is an independent check. Misses are in red.
            </p>
            <Rows label="Published values beside ours" {...checks.data} />
          </section>
        )}
      </div>
    </main>
  );
}
