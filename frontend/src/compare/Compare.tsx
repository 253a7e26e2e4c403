import { useContext } from "preact/hooks";
import { Only } from "../accounts/session";
import { answer, api, type Schemas } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Caption } from "../charts/caption";
import { futuresOf } from "../controls/FuturesControls";
import { useJobs } from "../jobs/Jobs";
import { Gathering } from "../meeting/useRoom";
import { EditObjectives } from "../objectives/EditObjectives";
import { go, update } from "../shell/address";
import { statisticOf } from "../shell/format";
import { Link, toScreen } from "../shell/Link";
import { Notice } from "../shell/Notice";
import { Sources } from "../shell/Sources";
import type { ScreenProps } from "../shell/screen";
import { TableDownloads } from "../shell/TableDownloads";
import { useNarrow } from "../shell/useNarrow";
import { HeadToHead } from "./HeadToHead";
import { drawingOf, Plots } from "./Plots";
import { MOST_CHOSEN, RulesTable } from "./RulesTable";
import { sectorOf, WhatMatters } from "./WhatMatters";

export function Compare({ fishery, saved, query }: ScreenProps) {
  const narrow = useNarrow();
  const job = query.job ? Number(query.job) : undefined;
  const { room } = useContext(Gathering);
  const meeting = job === undefined && query.source !== "saved" ? room?.id : undefined;
  const onBoard = room?.proposals.filter(({ hidden }) => !hidden).map(({ id }) => id);
  const added = query.columns?.split(",").filter(Boolean) ?? [];
  const body = {
    ...(job === undefined ? { ...futuresOf(fishery, query), meeting } : { fishery: fishery.name, job }),
    om: query.view,
    chosen: query.chosen?.split(",").filter(Boolean).map(Number),
    ...drawingOf(query),
    also: [sectorOf(fishery, query), ...added],
    pair: query.pair?.split(",").map(Number) as [number, number] | undefined,

    narrow,
  };
  const { data, asked, failure, reload } = useLatest({ ...body, onBoard }, ({ onBoard: _, ...sent }) =>
    answer(api.POST("/api/v1/compare", { body: sent })),
  );
  const jobs = useJobs(fishery.name, 200).data?.filter(
    ({ status, kind }) => status === "done" && kind === "projection",
  );
  const chosen = body.chosen ?? data?.chosen ?? [];
  const keys = [...new Set([...(data?.columns ?? []), ...(asked?.also.slice(1) ?? [])])];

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
            value={query.job ?? (room && meeting === undefined ? "saved" : "")}
            onChange={({ currentTarget: { value } }) =>
              update({
                job: Number(value) ? value : undefined,
                source: value === "saved" ? value : undefined,
                chosen: undefined,
                view: undefined,
                pair: undefined,
              })
            }
          >
            {room && <option value="">The rules of this meeting</option>}
            <option value={room ? "saved" : ""}>The saved rules</option>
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
            <option value="worst">The worst of those, figure by figure</option>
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
      {job === undefined && meeting === undefined && !saved.length && (
        <p class="warning">
          Only the reference rules are here so far. <Link to={toScreen(query, "tune")}>Save a rule</Link>{" "}
          <Only level="scientist">
            or <Link to={toScreen(query, "jobs")}>run a job</Link>{" "}
          </Only>
          to have more to compare.
        </p>
      )}
      {data && (
        <Caption.Provider value={data.caption}>
          <section class="card" aria-label="Performance">
            <div class="heading">
              <h2>Performance</h2>
              <Only level="manager">
                <TableDownloads fishery={fishery} query={query} job={job} board={meeting} />
              </Only>
            </div>
            <p class="help">
              {`Medians, with ${query.errors ? "the Monte Carlo error of the mean" : "the range of 9 in 10 futures"} beneath; risks are averages. A darker cell is better. Click a heading to sort. A rule is dominated if another is as good on catch, final risk and swings, and better on one.`}
            </p>
            <RulesTable
              fishery={fishery}
              query={query}
              rows={data.rows}
              columns={keys.map((key) => statisticOf(fishery, key))}
              chosen={chosen}
              onToggle={toggle}
            />
            <div class="key">
              {data.objectives.map((label, place) => (
                <span key={label}>
                  <strong>{place + 1}</strong> {label}
                </span>
              ))}
              <span>✓ met, ✗ not met, ≈ by too little to call, – not judged</span>
              <EditObjectives fishery={fishery} onSaved={reload} />
            </div>
            <div class="key">
              <label class="tick">
                <input
                  type="checkbox"
                  checked={Boolean(query.errors)}
                  onChange={() => update({ errors: query.errors ? undefined : "1" })}
                />
                Show Monte Carlo errors
              </label>
              <span class="pair">
                <select
                  aria-label="Add a column"
                  value=""
                  onChange={(event) => update({ columns: [...added, event.currentTarget.value].join() })}
                >
                  <option value="" disabled>
                    Add a column…
                  </option>
                  {fishery.statistics
                    .filter(({ key }) => !keys.includes(key))
                    .map(({ key, label }) => (
                      <option key={key} value={key}>
                        {label}
                      </option>
                    ))}
                </select>
              </span>
              {added.length > 0 && (
                <button type="button" class="quiet" onClick={() => update({ columns: undefined })}>
                  Remove added columns
                </button>
              )}
            </div>
          </section>
          <Plots fishery={fishery} query={query} data={data} chosen={chosen} onToggle={toggle} />
          <WhatMatters fishery={fishery} query={query} rows={data.rows} sector={asked?.also[0] as string} />
          <HeadToHead wanted={body.pair} fishery={fishery} data={data as Schemas["Compared"]} />
          <Sources fishery={fishery} />
        </Caption.Provider>
      )}
    </main>
  );
}
