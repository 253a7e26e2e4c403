import { useEffect, useState } from "preact/hooks";
import { answer, api } from "../api/client";
import { useAction } from "../api/useAction";
import { useLatest } from "../api/useLatest";
import { usePolled } from "../api/usePolled";
import { KeptReport } from "../importing/Report";
import { isActive, type Job, JobProgress } from "../jobs/JobCard";
import { useJobs } from "../jobs/Jobs";
import { go, update } from "../shell/address";
import { Field, Problems, problemsOf } from "../shell/Field";
import { Link } from "../shell/Link";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { Diagnostics } from "./Diagnostics";
import { EditModels } from "./EditModels";
import { startFit, type TabProps, useSave } from "./editing";
import { Series } from "./Series";
import { Uncertainties } from "./Uncertainties";
import { Versions } from "./Versions";

const TABS = {
  report: ["Import report", KeptReport],
  fit: ["Inspect the fit", Diagnostics],
  uncertainties: ["Uncertainties", Uncertainties],
  models: ["Models and weights", EditModels],
  series: ["Catches and indices", Series],
  versions: ["File and versions", Versions],
} as const;

function MakeCopy({ fishery }: TabProps) {
  const [title, setTitle] = useState(`${fishery.title.slice(0, 70)} (copy)`);
  const action = useAction();
  function copy(event: Event) {
    event.preventDefault();
    action.run(async () => {
      const path = { name: fishery.name };
      const saved = await answer(
        api.POST("/api/v1/fisheries/{name}/copies", { params: { path }, body: { title } }),
      );
      go({ fishery: saved.name, screen: "data", tab: "series" });
    });
  }
  return (
    <form onSubmit={copy}>
      <p>
        This fishery stays as it is. In a copy you can add data, replace simulated series and edit the models.
        The published series that a bundled fishery was fitted to do not come with it: to fit it again, bring
        them.
      </p>
      <div class="fields">
        <Field label="Name of the copy" value={title} onChange={setTitle} />
        <button type="submit" class="primary" disabled={action.busy}>
          Make a copy
        </button>
      </div>
      <Problems problems={problemsOf(action.failure)} />
    </form>
  );
}

function FitState({ job, ...props }: TabProps & { job?: Job }) {
  const { fishery, workings, reload } = props;
  const action = useSave(props);
  const reasons = new Set(Object.values(workings.why_not));
  const due = reasons.size > 0 || workings.uninformed.length > 0;
  if (job && isActive(job))
    return (
      <div class="buttons">
        <strong role="status">
          {due || workings.kept.length
            ? `${job.name}…`
            : "The fit is ready to use. Its diagnostics can take minutes…"}
        </strong>
        <JobProgress job={job} />
        <button
          type="button"
          onClick={() =>
            action.run(() =>
              answer(api.POST("/api/v1/jobs/{id}/cancel", { params: { path: { id: job.id } } })).then(reload),
            )
          }
        >
          Cancel
        </button>
      </div>
    );
  return (
    <>
      {job?.error && due && <p class="notice">The last fit stopped: {job.error}</p>}
      {[...reasons].map((why) => (
        <p key={why} class="warning">
          {fishery.unfitted.filter((om) => workings.why_not[om] === why).join(", ")} cannot be used yet: {why}
          .
        </p>
      ))}
      {(due || workings.kept.length > 0) && (
        <div class="buttons">
          <button
            type="button"
            class={due ? "primary" : ""}
            disabled={action.busy}
            onClick={() => action.run(() => startFit(fishery.name).then(reload))}
          >
            {due ? "Fit" : "Fit again"}
          </button>
          {workings.keepable.length > 0 && (
            <button type="button" disabled={action.busy} onClick={() => action.save({ kind: "keep" })}>
              Keep the earlier estimates instead
            </button>
          )}
        </div>
      )}
      <Problems problems={problemsOf(action.failure)} />
    </>
  );
}

export function Data({ fishery, query, onSavedChange }: ScreenProps) {
  const { name, version } = fishery;
  const loaded = useLatest({ name, version }, () =>
    answer(api.GET("/api/v1/fisheries/{name}/workings", { params: { path: { name } } })),
  );
  const jobs = useJobs(name, 20);
  const job = jobs.data?.find(({ kind }) => kind === "fit");
  const running = Boolean(job && isActive(job));
  usePolled(jobs, running ? 500 : 5000);
  // A fit saves its version before its diagnostics are done.
  useEffect(() => {
    if (job) onSavedChange();
  }, [job?.id, job?.status, job?.progress]);

  const workings = loaded.data;
  if (!workings)
    return (
      <main class="page">
        <Notice failure={loaded.failure} />
        {!loaded.failure && <p role="status">Loading the data…</p>}
      </main>
    );
  const latest = workings.versions[0]?.number;
  const reload = () => Promise.all([onSavedChange(), jobs.reload(), loaded.reload()]);
  const props = { fishery, workings, query, reload, editable: version !== null && name === workings.name };
  const tabs = Object.entries(TABS).filter(([key]) => key !== "report" || workings.imported);
  const usual = workings.imported ? "report" : version ? "fit" : "series";
  const tab = (tabs.some(([key]) => key === query.tab) ? query.tab : usual) as keyof typeof TABS;
  const Tab = TABS[tab][1];
  return (
    <main class="page sheet">
      <section class="card" aria-label="The fishery">
        <div class="heading">
          <h2>
            {fishery.title}
            {version && `, version ${version}`}
          </h2>
          {!fishery.unfitted.length && (
            <Link class="button primary" to={{ fishery: name }}>
              Tune a rule
            </Link>
          )}
        </div>
        {fishery.warnings.map((warning) => (
          <p key={warning} class="warning">
            {warning}
          </p>
        ))}
        {workings.unfit_rules.map((warning) => (
          <p key={warning} class="warning">
            {warning}
          </p>
        ))}
        {version === null && <MakeCopy {...props} />}
        {props.editable && <FitState {...props} job={job} />}
        {version !== null && !props.editable && (
          <p>
            This link is to version {version} of {latest}, which never changes.{" "}
            <Link to={{ fishery: workings.name, screen: "data" }}>Open the latest</Link>
          </p>
        )}
        <div class="tabs">
          {tabs.map(([key, [label]]) => (
            <button key={key} type="button" aria-pressed={key === tab} onClick={() => update({ tab: key })}>
              {label}
            </button>
          ))}
        </div>
      </section>
      {!loaded.busy && <Tab key={`${tab} ${version}`} {...props} fitting={running} />}
    </main>
  );
}
