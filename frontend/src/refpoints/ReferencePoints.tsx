import { answer, api, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { useLatest } from "../api/useLatest";
import { usePolled } from "../api/usePolled";
import { Chart } from "../charts/Chart";
import { Caption } from "../charts/caption";
import { isActive, JobProgress } from "../jobs/JobCard";
import { download } from "../shell/download";
import { capital } from "../shell/format";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { Table } from "../shell/Table";
import { useNarrow } from "../shell/useNarrow";
import { NewSimulation } from "./NewSimulation";

export function ReferencePoints(props: ScreenProps) {
  const { fishery, query } = props;
  return (
    <main class="page refpoints">
      <NewSimulation fishery={fishery} />
      <section class="stack" aria-label="The simulation">
        {query.simulation ? (
          <Results key={query.simulation} {...props} />
        ) : (
          <div class="card empty">
            <h2>How hard can this stock be fished?</h2>
            <p>
              The stock is run for 200 years at each of many values of F, as ICES's EqSim does. That gives
              Fmsy, Fp.05 and Flim, which you can then adopt. Earlier simulations are listed under Jobs.
            </p>
          </div>
        )}
      </section>
    </main>
  );
}

function Results(props: ScreenProps) {
  const { fishery, query } = props;
  const narrow = useNarrow();
  const id = Number(query.simulation);
  const name = query.fishery ?? fishery.name;
  const latest = useLatest([name, narrow, fishery.version], () =>
    answer(
      api.GET("/api/v1/fisheries/{name}/reference-points/{id}", {
        params: { path: { name, id }, query: { narrow } },
      }),
    ),
  );
  const cancelling = useAction();
  usePolled(latest, latest.data && isActive(latest.data.job) ? 400 : undefined);
  if (!latest.data)
    return latest.failure ? (
      <Notice failure={latest.failure} />
    ) : (
      <p role="status">Loading the simulation…</p>
    );
  const { job, points, shown } = latest.data;
  const cancel = () =>
    cancelling.run(() =>
      answer(api.POST("/api/v1/jobs/{id}/cancel", { params: { path: { id } } })).then(latest.reload),
    );
  const json = () => new Blob([JSON.stringify(points, null, 1)], { type: "application/json" });

  return (
    <>
      <section class="card job" aria-label="The reference points">
        <div class="heading">
          <h2>
            Job {job.id}: {job.name}
          </h2>
          {isActive(job) && (
            <button type="button" disabled={cancelling.busy} onClick={cancel}>
              Cancel
            </button>
          )}
          {points && (
            <button type="button" onClick={() => download(json(), `${fishery.name}-reference-points.json`)}>
              Download JSON
            </button>
          )}
        </div>
        <JobProgress job={job} />
        <Notice failure={latest.failure ?? cancelling.failure} />
        {job.status === "cancelled" && <p role="status">Cancelled.</p>}
        {points?.warnings.map((warning) => (
          <p key={warning} class="warning">
            {warning}
          </p>
        ))}
        {shown && (
          <Table label="The values">
            <thead>
              <tr>
                <th scope="col">Point</th>
                <th scope="col">Value</th>
                <th scope="col">Meaning</th>
              </tr>
            </thead>
            <tbody>
              {shown.rows.map(([point, value, meaning]) => (
                <tr key={point}>
                  <th scope="row">{point}</th>
                  <td>{value}</td>
                  <td>{meaning}</td>
                </tr>
              ))}
            </tbody>
          </Table>
        )}
        {shown?.method.map((said) => (
          <p key={said} class="help">
            {said}
          </p>
        ))}
      </section>
      {shown && (
        <>
          <section class="card">
            <Caption.Provider value={`${fishery.title}. ${shown.method[0]}`}>
              <Chart name="reference-points" title="Yield, stock and risk against F" figure={shown.figure} />
            </Caption.Provider>
            <p class="help">
              Lines are medians. The band holds 90% of years, at a constant F with advice error.
            </p>
          </section>
          <Adoption {...props} job={job.id} shown={shown} />
        </>
      )}
    </>
  );
}

function Adoption(props: ScreenProps & { job: number; shown: Schemas["ShownPoints"] }) {
  const { fishery, job, shown } = props;
  const adopting = useAction();
  const changes = Object.entries(shown.changes).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
  const adopt = () =>
    adopting.run(async () => {
      await answer(
        api.POST("/api/v1/fisheries/{name}/versions", {
          params: { path: { name: fishery.name } },
          body: { version: fishery.version ?? 0, change: { kind: "reference_points", job } },
        }),
      );
      await props.onSavedChange();
    });

  function content() {
    if (shown.why_not) return <p class="warning">{capital(shown.why_not)}.</p>;
    if (shown.by_hand) return <pre>{shown.by_hand}</pre>;
    if (!changes.length)
      return <p role="status">Version {fishery.version} of the fishery has these values.</p>;
    return (
      <>
        <p>
          This saves a new version of the fishery, with {changes.join(", ")}. Every risk is then measured
          against this limit, and the ICES advice rule starts from this Fmsy and trigger.
        </p>
        <Notice failure={adopting.failure} />
        <div class="buttons">
          <button type="button" class="primary" disabled={adopting.busy} onClick={adopt}>
            Adopt these values
          </button>
        </div>
      </>
    );
  }
  return (
    <section class="card stack" aria-label="Adopting the values">
      <h2>Adopt them</h2>
      {content()}
    </section>
  );
}
