import { useState } from "preact/hooks";
import { answer, api, type Fishery, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import type { Query } from "../shell/address";
import { Confirm } from "../shell/Dialog";
import { counted, duration, number, when } from "../shell/format";
import { Link, toScreen } from "../shell/Link";
import { Notice } from "../shell/Notice";
import { TableDownloads } from "../shell/TableDownloads";

export type Job = Schemas["Progress"];

const STATUS = {
  queued: "Waiting",
  running: "Running",
  done: "Done",
  failed: "Failed",
  cancelled: "Cancelled",
};
const SHOWN_WARNINGS = 3;

export const isActive = ({ status }: Job) => status === "queued" || status === "running";

export function JobProgress({ job }: { job: Job }) {
  return (
    <>
      {isActive(job) && (
        <div class="progress">
          <progress aria-label={`Progress of ${job.name}`} value={job.progress} />
          <span>
            {Math.floor(100 * job.progress)}%
            {job.seconds_left !== null && `, about ${duration(job.seconds_left)} left`}
          </span>
        </div>
      )}
      {job.waiting && <p class="warning">{job.waiting.replaceAll("`", "")}</p>}
      {job.error && <p class="notice">{job.error}</p>}
    </>
  );
}

interface Props {
  job: Job;
  fishery: Fishery;
  query: Query;
  onChange: () => Promise<void>;
}

export function JobCard({ job, fishery, query, onChange }: Props) {
  const [deleting, setDeleting] = useState(false);
  const action = useAction();
  const path = { params: { path: { id: job.id } } };
  const act = (request: () => Promise<unknown>) => () => action.run(() => request().then(onChange));
  const { rules, oms, replicates, years, seed, fishery_version } = job.outline as Record<string, number> & {
    oms: string[];
  };
  const hasTable = job.status === "done" && job.kind === "projection";
  const took = job.finished_at && (Date.parse(job.finished_at) - Date.parse(job.created_at)) / 1000;

  return (
    <article class="card job" aria-label={`Job ${job.id}`}>
      <div class="heading">
        <h3>
          Job {job.id}: {job.name}
        </h3>
        <span class={`tag ${job.status}`}>{STATUS[job.status]}</span>
      </div>
      <p class="help">
        {job.kind === "fit" || job.kind === "refpoints"
          ? `Of ${oms.join(", ")}.`
          : `${job.kind === "search" ? "A search" : counted(rules ?? 0, "rule")} on ${oms.join(", ")}; ${number(replicates ?? 0)} futures for each, ${years} years, seed ${seed}.`}{" "}
        {Boolean(fishery_version) && `On version ${fishery_version} of the fishery. `}Submitted{" "}
        {when(job.created_at)}
        {job.status === "done" && `; took ${duration(Number(took))}`}.
      </p>
      <JobProgress job={job} />
      {job.warnings.slice(0, SHOWN_WARNINGS).map((warning) => (
        <p key={warning} class="warning">
          {warning}
        </p>
      ))}
      {job.warnings.length > SHOWN_WARNINGS && <p class="help">Compare shows every rule's warnings.</p>}
      <Notice failure={action.failure} />
      <div class="heading">
        <span class="buttons">
          {job.kind === "search" && (
            <Link class="button primary" to={toScreen(query, "search", { search: String(job.id) })}>
              Open in Search
            </Link>
          )}
          {job.kind === "refpoints" && (
            <Link class="button primary" to={toScreen(query, "refpoints", { simulation: String(job.id) })}>
              Open in Reference points
            </Link>
          )}
          {job.kind === "fit" && (
            <Link class="button primary" to={toScreen(query, "data")}>
              Open in Data
            </Link>
          )}
          {hasTable && (
            <Link
              class="button primary"
              to={toScreen(query, "compare", {
                job: String(job.id),
                chosen: undefined,
                view: undefined,
                pair: undefined,
                level: undefined,
              })}
            >
              Open in Compare
            </Link>
          )}
          {isActive(job) ? (
            <button
              type="button"
              disabled={action.busy}
              onClick={act(() => answer(api.POST("/api/v1/jobs/{id}/cancel", path)))}
            >
              Cancel
            </button>
          ) : (
            <button
              type="button"
              disabled={action.busy}
              onClick={act(() => answer(api.POST("/api/v1/jobs/{id}/rerun", path)))}
            >
              Run again
            </button>
          )}
          <button type="button" onClick={() => setDeleting(true)}>
            Delete…
          </button>
        </span>
        {hasTable && <TableDownloads fishery={fishery} query={query} job={job.id} />}
      </div>
      {deleting && (
        <Confirm
          title="Delete this job?"
          verb="Delete"
          busy={action.busy}
          onConfirm={act(() => answer(api.DELETE("/api/v1/jobs/{id}", path)))}
          onClose={() => setDeleting(false)}
        >
          <p>“{job.name}” and its results will be gone for everyone who uses this server.</p>
          <Notice failure={action.failure} />
        </Confirm>
      )}
    </article>
  );
}
