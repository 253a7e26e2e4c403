import { useRef, useState } from "preact/hooks";
import { answer, api } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Caption } from "../charts/caption";
import { futuresOf } from "../controls/FuturesControls";
import { t } from "../language/messages";
import { go } from "../shell/address";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { useInView } from "../shell/useInView";
import { useNarrow } from "../shell/useNarrow";
import { againstOf, useSector } from "../verdict/state";
import { Finding } from "./Finding";
import { InWords } from "./InWords";
import { MainButton } from "./MainButton";
import { MainCharts } from "./MainCharts";
import { MORE_PLOTS, MorePlots } from "./MorePlots";
import { Replay } from "./Replay";
import { RulePanel } from "./RulePanel";
import { SavedRules } from "./SavedRules";
import { chosenRule } from "./state";
import { Unhurried } from "./Unhurried";
import { useCloud } from "./useCloud";
import { useHeld } from "./useHeld";
import { Preview, useWaiting, Working } from "./Working";

/** A growing cloud is drawn once on the way, since each drawing takes time from making it. */
const FIRST_DOTS = 40;

export function Tune(props: ScreenProps) {
  const { fishery, saved, query, onSavedChange } = props;
  const narrow = useNarrow();
  const chosen = chosenRule(fishery, saved, query);
  const [sector] = useSector(fishery, query);
  const [chartsRef, chartsInView] = useInView(!narrow);
  const [wordsRef, wordsInView] = useInView();
  const [savedRef, savedInView] = useInView();
  const [panelRef, panelInView] = useInView(true, "-300px 0px 0px");
  const [edits, setEdits] = useState(0);
  const futures = futuresOf(fishery, query);
  const family = fishery.families[chosen.base?.family ?? ""];
  const cloud = useCloud(
    family && { ...futures, family: family.defaults.family, points: false },
    String(edits),
  );
  const simulated = { ...futures, ...chosen.choice };
  const followed = query.worm === undefined ? undefined : Number(query.worm) || 0;
  // A large model cannot follow a drag with all its futures. What is known at rest says how many of them it can.
  const atRest = useRef<{ settings?: string; replicates?: number | null; futures?: number }>({}).current;
  const held = useHeld();
  if (!held) atRest.settings = JSON.stringify(simulated);
  const preview = atRest.settings !== JSON.stringify(simulated) && atRest.replicates;
  const body = {
    ...simulated,
    replicates: preview || simulated.replicates,
    against: againstOf(fishery, query),
    sector,
    figures: [
      ...(chartsInView ? ["tradeoff", "worms"] : []),
      ...(wordsInView ? ["diagram"] : []),
      ...(query.more && MORE_PLOTS[query.more] ? [query.more] : []),
    ],
    statistics: query.more === "table" ? undefined : [],
    saved: savedInView,
    across: query.across,
    cloud: true,
    front: query.front ? Number(query.front) : undefined,
    draw: Number(query.draw) || 0,
    followed,
    narrow,
  };
  // The saved rules and the cloud are on the trade-off plot, so a change in them calls for a new one.
  const dots = chartsInView && (cloud.done ? cloud.size : !family?.slow && cloud.size >= FIRST_DOTS);
  const live = useLatest(
    { body, saved: saved.map(({ name }) => name), dots, edits, preview: !!preview },
    (request) => answer(api.POST("/api/v1/evaluate", { body: request.body })),
  );
  const { data: result, failure } = live;
  if (result && !live.asked?.preview)
    Object.assign(atRest, { replicates: result.preview_replicates, futures: result.futures });
  // More dots for the cloud leave the numbers as they are, so nothing need fade meanwhile.
  const behind = live.busy && JSON.stringify(live.asked?.body) !== JSON.stringify(body);
  const waiting = useWaiting(behind, result);
  // While these stay as they are, the charts' axes hold still.
  const drawn = live.asked?.body;
  const view = [
    drawn?.against,
    drawn?.front,
    drawn?.rule,
    drawn?.across,
    drawn?.sector,
    drawn?.years,
    drawn?.oms,
    Object.keys(drawn?.assumptions ?? {}),
  ];
  const steady = JSON.stringify([view, drawn?.narrow, live.asked?.dots]);
  const onEdited = () => onSavedChange().then(() => setEdits(edits + 1));

  return (
    <main class={failure || waiting ? "tune stale" : "tune"} aria-busy={live.busy}>
      <section
        class={panelInView ? "panel" : "panel passed"}
        ref={panelRef}
        aria-label={t("The rule and the assumptions")}
      >
        <RulePanel {...props} chosen={chosen} effects={cloud.effects} buildsUp={result?.builds_up} />
        <MainButton {...props} chosen={chosen} usable={!failure} />
      </section>
      <div class="results">
        <Notice failure={failure} controls={[...chosen.controls, ...fishery.assumption_controls]}>
          {result && <span>{t("The faded results are for your last settings that worked.")}</span>}
          <button type="button" onClick={() => go({ fishery: fishery.name })}>
            {t("Start again")}
          </button>
        </Notice>
        {result && live.asked?.preview ? (
          <Preview shown={result.futures} of={atRest.futures ?? 0} />
        ) : (
          waiting && <Working slow={family?.slow ?? false} />
        )}
        {!result && !failure && !waiting && <p role="status">{t("Simulating…")}</p>}
        {result?.verdict && (
          <Caption.Provider value={result.caption}>
            <div class="glance">
              <Finding {...props} chosen={chosen} result={result} verdict={result.verdict} busy={behind} />
              <div class="main-charts" ref={chartsRef}>
                <MainCharts fishery={fishery} query={query} result={result} steady={steady} narrow={narrow} />
              </div>
            </div>
            {followed !== undefined && (
              <Replay request={{ ...simulated, future: followed }} year={query.year} />
            )}
            <div ref={wordsRef}>
              <Unhurried inView={wordsInView}>
                <InWords
                  fishery={fishery}
                  chosen={chosen}
                  result={result}
                  steady={steady}
                  onEdited={onEdited}
                />
              </Unhurried>
            </div>
            <MorePlots fishery={fishery} result={result} open={query.more} steady={steady} />
            <div ref={savedRef}>
              <Unhurried inView={savedInView}>
                <SavedRules {...props} chosen={chosen} result={result} />
              </Unhurried>
            </div>
          </Caption.Provider>
        )}
      </div>
    </main>
  );
}
