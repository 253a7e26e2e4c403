import { useEffect } from "preact/hooks";
import { answer, api, type Fishery, type Schemas, type Values } from "../api/client";
import { useAction } from "../api/useAction";
import { useLatest } from "../api/useLatest";
import { usePolled } from "../api/usePolled";
import { Chart } from "../charts/Chart";
import { Caption } from "../charts/caption";
import { onFutures, toTune } from "../compare/request";
import { isActive, JobProgress } from "../jobs/JobCard";
import { go, type Patch, type Query } from "../shell/address";
import { counted, number } from "../shell/format";
import { Notice } from "../shell/Notice";
import { Sources } from "../shell/Sources";
import type { ScreenProps } from "../shell/screen";
import { useNarrow } from "../shell/useNarrow";
import { Choices } from "./Choices";
import { NewSearch } from "./NewSearch";
import { WinnerCard } from "./Winners";

type Found = Schemas["SearchInfo"];

export function Search(props: ScreenProps) {
  const { fishery, query } = props;
  useEffect(() => {
    // Only a head start: a search reports any failure for itself.
    api.POST("/api/v1/searches/prepare").catch(() => {});
  }, []);
  return (
    <main class="tune search">
      <NewSearch {...props} />
      <section class="page" aria-label="The search">
        {query.search ? (
          <Results key={query.search} fishery={fishery} query={query} />
        ) : (
          <div class="card empty">
            <h2>Which rule should we adopt?</h2>
            <p>
              Choose what to look for and which settings may move, and start the search. Every candidate meets
              the same futures. Earlier searches are listed under Jobs.
            </p>
          </div>
        )}
      </section>
    </main>
  );
}

/** Tune with this rule on the search's own futures, so that it shows the same numbers. */
function inTune(fishery: Fishery, query: Query, found: Found, family: string, parameters: Values): Patch {
  const futures = found.job.outline as Schemas["FuturesInfo"];
  const explored = found.points.length > 0;
  return {
    ...toTune(fishery, query, { name: found.rule, family, parameters }),
    ...onFutures(query, { ...futures, assumptions: found.assumptions }),
    ...(explored && { front: String(found.job.id), across: found.risk }),
  };
}

function Results({ fishery, query }: { fishery: Fishery; query: Query }) {
  const narrow = useNarrow();
  const path = { params: { path: { id: Number(query.search) } } };
  const latest = useLatest(path, (asked) => answer(api.GET("/api/v1/searches/{id}", asked)));
  const { data: found, failure } = latest;
  const cancelling = useAction();
  usePolled(latest, found && isActive(found.job) ? 250 : undefined);
  if (!found) return failure ? <Notice failure={failure} /> : <p role="status">Loading the search…</p>;
  const { job, outcome, plan } = found;
  if (job.fishery !== fishery.name) return <p class="notice">Search {job.id} is of another fishery.</p>;

  const cancel = () =>
    cancelling.run(() => answer(api.POST("/api/v1/jobs/{id}/cancel", path)).then(latest.reload));
  const load = (point: number) =>
    go(inTune(fishery, query, found, found.family, { ...found.parameters, ...found.points[point] }));
  return (
    <Caption.Provider value={found.caption}>
      <section class="card job" aria-label="Progress">
        <div class="heading">
          <h2>
            Search {job.id}: {job.name}
          </h2>
          {isActive(job) && (
            <button type="button" disabled={cancelling.busy} onClick={cancel}>
              Cancel
            </button>
          )}
        </div>
        <p class="help">
          {found.caption}. Judged on the objectives as they stood when it started:{" "}
          {found.objectives.join("; ") || "none"}.
        </p>
        <JobProgress job={job} />
        <Notice failure={failure ?? cancelling.failure} />
        <p role="status" class={outcome?.winners.some(({ reached }) => !reached) ? "warning" : "verdict"}>
          {job.status === "cancelled" && "Cancelled. "}
          {outcome?.message ?? (found.tried > 0 && `${counted(found.tried, "candidate")} tried.`)}
        </p>
        {typeof outcome?.difference === "number" && (
          <p>
            The rule as it is, less the other: {number(outcome.difference, 1)} t a year, with a Monte Carlo
            error of {number(outcome.difference_se ?? 0, 1)} t that leaves out the error in tuning. On fresh
            futures, with the same settings: {number(outcome.fresh_difference ?? 0, 1)} t.
          </p>
        )}
      </section>
      <Choices
        {...{ fishery, found }}
        tune={({ family, rule }) => inTune(fishery, query, found, family, rule)}
      />
      {outcome?.winners.map((winner, place) => (
        <WinnerCard
          key={winner.label}
          {...{ fishery, found, winner }}
          tune={place && plan.noisier ? undefined : inTune(fishery, query, found, winner.family, winner.rule)}
        />
      ))}
      {(plan.goal === "frontier" || plan.goal === "best") && (isActive(job) || found.tried > 0) && (
        <section class="card">
          <Chart
            name="frontier"
            title="Catch, risk and catch swings"
            figure={found.figure}
            zoom={!narrow}
            onPick={({ meta }, point) => meta?.rules && load(meta.rules[point] as number)}
          />
        </section>
      )}
      <Sources fishery={fishery} />
    </Caption.Provider>
  );
}
