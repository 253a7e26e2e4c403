import { answer, api } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Chart } from "../charts/Chart";
import { Caption } from "../charts/caption";
import { futuresOf } from "../controls/FuturesControls";
import { Guide } from "../help/Guide";
import { Terms } from "../help/Terms";
import { EditObjectives } from "../objectives/EditObjectives";
import { VerdictList } from "../objectives/Verdict";
import { go } from "../shell/address";
import { Notice } from "../shell/Notice";
import { Sources } from "../shell/Sources";
import type { ScreenProps } from "../shell/screen";
import { useNarrow } from "../shell/useNarrow";
import { HEADLINES, Headlines } from "./Headlines";
import { KeepButtons } from "./KeepButtons";
import { MainCharts } from "./MainCharts";
import { MORE_PLOTS, MorePlots } from "./MorePlots";
import { Replay } from "./Replay";
import { RulePanel } from "./RulePanel";
import { SavedRules } from "./SavedRules";
import { chosenRule, pinnedRule } from "./state";
import { useWaiting, Working } from "./Working";

export function Tune({ fishery, saved, query, onSavedChange }: ScreenProps) {
  const narrow = useNarrow();
  const chosen = chosenRule(fishery, saved, query);
  const simulated = { ...futuresOf(fishery, query), ...chosen.choice };
  const followed = query.worm === undefined ? undefined : Number(query.worm) || 0;
  const body = {
    ...simulated,
    pinned: pinnedRule(query),
    figures: ["tradeoff", "worms", "diagram", ...(query.more && MORE_PLOTS[query.more] ? [query.more] : [])],
    statistics: query.more === "table" ? undefined : [...HEADLINES, "risk_limit_ever", "catch_change_mean"],
    across: query.across,
    front: query.front ? Number(query.front) : undefined,
    draw: Number(query.draw) || 0,
    followed,
    narrow,
  };
  // The saved rules are on the trade-off plot, so a change in them calls for a new one.
  const live = useLatest({ body, saved: saved.map(({ name }) => name) }, (request) =>
    answer(api.POST("/api/v1/evaluate", { body: request.body })),
  );
  const { data: result, failure } = live;
  const waiting = useWaiting(live.busy, result);
  const slow = fishery.families[chosen.base?.family ?? ""]?.slow ?? false;
  const drawn = live.asked?.body;
  const steady = JSON.stringify([
    drawn?.front,
    drawn?.rule,
    drawn?.across,
    drawn?.years,
    drawn?.oms,
    drawn?.narrow,
  ]);
  const pinned = result?.others.find(({ role }) => role === "pinned");

  return (
    <main class="tune">
      <section class="panel" aria-label="The rule and the assumptions">
        <RulePanel fishery={fishery} saved={saved} query={query} chosen={chosen} />
        <KeepButtons
          fishery={fishery}
          query={query}
          chosen={chosen}
          usable={!failure}
          onSaved={onSavedChange}
        />
      </section>
      <div class={failure || waiting ? "results stale" : "results"} aria-busy={live.busy}>
        <Guide />
        <Notice failure={failure} controls={[...chosen.controls, ...fishery.assumption_controls]}>
          {result && <span>The faded results are for your last settings that worked.</span>}
          <button type="button" onClick={() => go({ fishery: fishery.name })}>
            Start again
          </button>
        </Notice>
        {waiting && <Working slow={slow} />}
        {!result && !failure && !waiting && <p role="status">Simulating…</p>}
        {result && (
          <Caption.Provider value={result.caption}>
            <Headlines fishery={fishery} result={result} />
            <div class="judged">
              <VerdictList verdicts={result.objectives} />
              <EditObjectives fishery={fishery} onSaved={live.reload} />
            </div>
            <MainCharts fishery={fishery} query={query} result={result} steady={steady} narrow={narrow} />
            {followed !== undefined && (
              <Replay request={{ ...simulated, future: followed }} year={query.year} />
            )}
            <section class="card in-words" aria-label="The rule in plain words">
              <div>
                <h2>The rule in plain words</h2>
                <p class="description">
                  <Terms text={result.description} />
                </p>
                {result.warnings.map((warning) => (
                  <p key={warning} class="warning">
                    {warning}
                  </p>
                ))}
                <p class="help">
                  The TAC is the total allowable catch. The limit is {100 * fishery.reference_points.limit}%
                  of the unfished spawning stock.{" "}
                  {!Object.keys(chosen.choice.set).length && chosen.base?.source}
                  {pinned && ` Pinned: ${pinned.label}.`}
                </p>
                <Sources fishery={fishery} />
              </div>
              <Chart
                name="diagram"
                title="What it would do"
                figure={result.figures.diagram}
                steady={steady}
              />
            </section>
            <MorePlots fishery={fishery} result={result} open={query.more} steady={steady} />
            <SavedRules
              fishery={fishery}
              saved={saved}
              query={query}
              chosen={chosen}
              result={result}
              onChange={onSavedChange}
            />
          </Caption.Provider>
        )}
      </div>
    </main>
  );
}
