import { answer, api } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Chart } from "../charts/Chart";
import { Caption } from "../charts/caption";
import { futuresOf } from "../controls/FuturesControls";
import { StatisticSelect } from "../controls/StatisticSelect";
import { useJobs } from "../jobs/Jobs";
import { go, update } from "../shell/address";
import { Link, toScreen } from "../shell/Link";
import { Notice } from "../shell/Notice";
import { Sources } from "../shell/Sources";
import type { ScreenProps } from "../shell/screen";
import { TableDownloads } from "../shell/TableDownloads";
import { useNarrow } from "../shell/useNarrow";
import { statisticOf } from "../tune/Headlines";
import { MOST_CHOSEN, RulesTable } from "./RulesTable";

const PLOTS = {
  tradeoff: ["Trade-off", "The trade-off"],
  worms: ["Worms", "The same futures under each rule"],
  boxes: ["Box plots", "Key statistics"],
  risk: ["Risk over time", "The risk in each year"],
} as const;

export function Compare({ fishery, saved, query }: ScreenProps) {
  const narrow = useNarrow();
  const job = query.job ? Number(query.job) : undefined;
  const plot = Object.hasOwn(PLOTS, query.plot ?? "") ? (query.plot as keyof typeof PLOTS) : "tradeoff";
  const body = {
    ...(job === undefined ? futuresOf(fishery, query) : { fishery: fishery.name, job }),
    om: query.view,
    chosen: query.chosen?.split(",").filter(Boolean).map(Number),
    figures: [plot],
    across: query.x ?? "risk_limit_final",
    up: query.y ?? "catch_mean",
    draw: Number(query.draw) || 0,
    narrow,
  };
  const { data, failure } = useLatest(body, (asked) => answer(api.POST("/api/v1/compare", { body: asked })));
  const jobs = useJobs(fishery.name, 200).data?.filter(
    ({ status, kind }) => status === "done" && kind === "projection",
  );
  const chosen = body.chosen ?? data?.chosen ?? [];
  const keys = Object.keys(data?.rows.find(({ error }) => !error)?.statistics ?? {});

  function toggle(rule: number) {
    const next = chosen.includes(rule) ? chosen.filter((other) => other !== rule) : [...chosen, rule];
    update({ chosen: next.slice(0, MOST_CHOSEN).join() });
  }

  return (
    <main class={failure ? "page compare stale" : "page compare"}>
      <div class="card toolbar">
        <span class="pair">
          <label for="source">Compare</label>
          <select
            id="source"
            value={query.job ?? ""}
            onChange={(event) =>
              update({ job: event.currentTarget.value || undefined, chosen: undefined, view: undefined })
            }
          >
            <option value="">The saved rules</option>
            {jobs?.map(({ id, name }) => (
              <option key={id} value={id}>
                Job {id}: {name}
              </option>
            ))}
          </select>
        </span>
        <span class="pair">
          <label for="om">on</label>
          <select
            id="om"
            value={query.view ?? ""}
            onChange={(event) => update({ view: event.currentTarget.value || undefined })}
          >
            <option value="">{data?.pooled_oms.join(", ") ?? "All models"}, pooled</option>
            {data?.oms.map((om) => (
              <option key={om} value={om}>
                {om} alone{data.pooled_oms.includes(om) ? "" : " (robustness test)"}
              </option>
            ))}
          </select>
        </span>
        <span class="help">{data?.caption}</span>
      </div>
      <Notice failure={failure}>
        <button type="button" onClick={() => go({ fishery: fishery.name, screen: "compare" })}>
          Start again
        </button>
      </Notice>
      {!data && !failure && <p role="status">Loading the results…</p>}
      {job === undefined && !saved.length && (
        <p class="warning">
          Only the reference rules are here so far. <Link to={toScreen(query, "tune")}>Save a rule</Link> or{" "}
          <Link to={toScreen(query, "jobs")}>run a job</Link> to have more to compare.
        </p>
      )}
      {data && (
        <Caption.Provider value={data.caption}>
          <section class="card" aria-label="Performance">
            <div class="heading">
              <h2>Performance</h2>
              <TableDownloads fishery={fishery} query={query} job={job} />
            </div>
            <p class="help">
              Medians, with the range of 9 in 10 futures beneath; risks are averages. A darker cell is better.
              Click a heading to sort.
            </p>
            <RulesTable
              fishery={fishery}
              query={query}
              rows={data.rows}
              columns={keys.map((key) => statisticOf(fishery, key))}
              chosen={chosen}
              onToggle={toggle}
            />
          </section>
          <section class="card more" aria-label="Plots">
            <div class="tabs">
              {Object.entries(PLOTS).map(([name, [tab]]) => (
                <button
                  key={name}
                  type="button"
                  aria-pressed={name === plot}
                  onClick={() => update({ plot: name })}
                >
                  {tab}
                </button>
              ))}
            </div>
            {!chosen.length && <p class="warning">Tick some rules in the table to draw them.</p>}
            {(chosen.length > 0 || plot === "tradeoff") && (
              <Chart
                key={plot}
                name={plot}
                title={PLOTS[plot][1]}
                figure={data.figures[plot]}
                zoom={plot === "tradeoff" && !narrow}
                onPick={({ meta }, point) => meta?.rules && toggle(meta.rules[point] as number)}
              >
                {plot === "tradeoff" && (
                  <>
                    <StatisticSelect
                      label="Show"
                      statistics={fishery.statistics}
                      value={body.up}
                      onChange={(y) => update({ y })}
                    />
                    <StatisticSelect
                      label="against"
                      statistics={fishery.statistics}
                      value={body.across}
                      onChange={(x) => update({ x })}
                    />
                    <span>
                      Lines span 9 in 10 futures, or for a risk its sampling error. Click a point to tick it.
                    </span>
                  </>
                )}
                {plot === "worms" && (
                  <>
                    <span>
                      The median, and the 50% and 90% ranges of {data.sampled} futures of each model. Thin
                      lines are single futures.
                    </span>
                    {!query.view && (
                      <button
                        type="button"
                        class="quiet"
                        onClick={() => update({ draw: String(body.draw + 1) })}
                      >
                        Show other futures
                      </button>
                    )}
                  </>
                )}
              </Chart>
            )}
          </section>
          <Sources fishery={fishery} />
        </Caption.Provider>
      )}
    </main>
  );
}
