import { useState } from "preact/hooks";
import { answer, api } from "../api/client";
import { useLatest } from "../api/useLatest";
import { usePolled } from "../api/usePolled";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { isActive, JobCard } from "./JobCard";
import { NewJob } from "./NewJob";

const PAGE = 30;

export const useJobs = (fishery: string, limit: number) =>
  useLatest({ fishery, limit }, (query) => answer(api.GET("/api/v1/jobs", { params: { query } })));

export function Jobs(props: ScreenProps) {
  const { fishery, query } = props;
  const [limit, setLimit] = useState(PAGE);
  const list = useJobs(fishery.name, limit);
  const jobs = list.data;
  usePolled(list, jobs?.some(isActive) ? 700 : 4000);
  return (
    <main class="tune jobs">
      <NewJob {...props} onSubmitted={list.reload} />
      <section class="page" aria-label="Jobs">
        <Notice failure={list.failure} />
        {!jobs && !list.failure && <p role="status">Loading the jobs…</p>}
        {jobs?.length === 0 && (
          <div class="card empty">
            <h2>No jobs yet</h2>
            <p>
              A job tests many rules on many more futures than live tuning can. Choose the rules, and press
              Submit. You can close this page: the job goes on while the server runs, and picks up again if
              the server is restarted.
            </p>
          </div>
        )}
        {jobs?.map((job) => (
          <JobCard key={job.id} job={job} fishery={fishery} query={query} onChange={list.reload} />
        ))}
        {jobs?.length === limit && (
          <button type="button" onClick={() => setLimit(limit + PAGE)}>
            Show older jobs
          </button>
        )}
      </section>
    </main>
  );
}
