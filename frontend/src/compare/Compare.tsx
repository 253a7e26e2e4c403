import type { ComponentChildren } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";
import { Only } from "../accounts/session";
import { answer, api } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Caption } from "../charts/caption";
import { Abbreviations } from "../help/Term";
import { msg, t } from "../language/messages";
import { Gathering } from "../meeting/useRoom";
import { EditObjectives } from "../objectives/EditObjectives";
import { go, update } from "../shell/address";
import { Notice } from "../shell/Notice";
import { Sources } from "../shell/Sources";
import type { ScreenProps } from "../shell/screen";
import { TableDownloads } from "../shell/TableDownloads";
import { useNarrow } from "../shell/useNarrow";
import { SectorSelect } from "../verdict/Selects";
import { useSector } from "../verdict/state";
import { WhatIfSelect } from "../verdict/WhatIfSelect";
import { FullTable } from "./FullTable";
import { HeadToHead } from "./HeadToHead";
import { type Part, partsIn } from "./layout";
import { drawingOf, Plots } from "./Plots";
import { Robustness } from "./Robustness";
import { MAX_CHOSEN } from "./RulesTable";
import { sourceOf } from "./request";
import { SameRisk } from "./SameRisk";
import { Scorecard } from "./Scorecard";
import { Sentence } from "./Sentence";
import { outcomeOf, WhatMatters } from "./WhatMatters";

const PARTS: Record<Part, [string, string]> = {
  plots: [msg("Plots"), msg("The trade-off, futures year by year, and six more")],
  table: [msg("The full table"), msg("Every rule, with any statistic")],
  matters: [msg("What matters to me"), msg("Rank the rules by your own priorities")],
  pair: [msg("Head to head"), msg("Two rules, future by future")],
};

export function Compare(props: ScreenProps) {
  const { fishery, query } = props;
  const narrow = useNarrow();
  const [sector] = useSector(fishery, query);
  const job = query.job ? Number(query.job) : undefined;
  const { room } = useContext(Gathering);
  const meeting = job === undefined && query.source !== "saved" ? room?.id : undefined;
  const [edits, setEdits] = useState(0);
  const edition = [edits, room?.proposals.filter(({ hidden }) => !hidden).map(({ id }) => id)];
  const [open, setOpen] = useState(partsIn(query));
  useEffect(() => setOpen([...new Set([...open, ...partsIn(query)])]), [partsIn(query).join()]);

  const drawing = drawingOf(query);
  const view = {
    ...drawing,
    figures: open.includes("plots") ? drawing.figures : [],
    chosen: query.chosen?.split(",").filter(Boolean).map(Number),
    also: [outcomeOf(fishery, query, sector), ...(query.columns?.split(",").filter(Boolean) ?? [])],
    pair: query.pair?.split(",").map(Number) as [number, number] | undefined,
    narrow,
  };
  const { data, asked, failure } = useLatest(
    { source: sourceOf(fishery, query, meeting, sector), view, edition },
    (own) => answer(api.POST("/api/v1/compare", { body: { ...own.source, ...own.view } })),
  );
  const chosen = view.chosen ?? data?.chosen ?? [];

  function toggle(rule: number) {
    const next = chosen.includes(rule) ? chosen.filter((other) => other !== rule) : [...chosen, rule];
    update({ chosen: next.slice(0, MAX_CHOSEN).join() });
  }

  const part = (name: Part, content: ComponentChildren) => (
    <details
      class={`card part ${name}-part`}
      open={open.includes(name)}
      onToggle={({ currentTarget: { open: now } }) =>
        setOpen((before) => [...before.filter((other) => other !== name), ...(now ? [name] : [])])
      }
    >
      <summary>
        <strong>{t(PARTS[name][0])}</strong> <span class="help">{t(PARTS[name][1])}</span>
      </summary>
      {open.includes(name) && content}
    </details>
  );

  return (
    <main class={failure ? "page compare stale" : "page compare"}>
      <div class="lede">
        <h1 aria-live="polite">
          {failure
            ? t("These rules could not be compared")
            : (data?.scorecard.finding ?? t("Comparing the rules…"))}
        </h1>
        <SectorSelect fishery={fishery} query={query} />
        <div class="about">
          <Sentence {...props} data={data} meeting={meeting} />
          <Sources fishery={fishery} brief />
          {job === undefined && <WhatIfSelect fishery={fishery} query={query} />}
        </div>
      </div>
      <Notice failure={failure}>
        <button type="button" onClick={() => go({ fishery: fishery.name, screen: "compare" })}>
          {t("Start again")}
        </button>
      </Notice>
      {data && asked && (
        <Caption.Provider value={data.caption}>
          {data.scorecard.notes.length > 0 && <p class="warning">{data.scorecard.notes.join(" ")}</p>}
          <Scorecard fishery={fishery} query={query} data={data} />
          <SameRisk
            fishery={fishery}
            query={query}
            data={data}
            source={asked.source}
            edition={asked.edition}
          />
          {(data.scorecard.baseline || data.scorecard.ranked.length > 0) && (
            <Robustness data={data} source={asked.source} edition={asked.edition} />
          )}
          <div class="heading further">
            <h2>{t("Look closer")}</h2>
            <div class="buttons">
              <EditObjectives fishery={fishery} onSaved={() => setEdits(edits + 1)} />
              <Only level="manager">
                <TableDownloads
                  fishery={fishery}
                  query={{ ...query, chosen: chosen.join() }}
                  against={asked.source.against}
                  sector={asked.source.sector}
                  job={job}
                  board={meeting}
                />
              </Only>
            </div>
          </div>
          {part(
            "plots",
            <Plots fishery={fishery} query={query} data={data} chosen={chosen} onToggle={toggle} />,
          )}
          {part(
            "table",
            <FullTable
              {...{ fishery, query, data, chosen }}
              added={asked.view.also.slice(1)}
              onToggle={toggle}
            />,
          )}
          {part(
            "matters",
            <WhatMatters
              fishery={fishery}
              query={query}
              data={data}
              outcome={asked.view.also[0] as string}
            />,
          )}
          {part("pair", <HeadToHead wanted={view.pair} fishery={fishery} data={data} />)}
          <p class="help">{data.caption}</p>
          <Abbreviations fishery={fishery} />
        </Caption.Provider>
      )}
    </main>
  );
}
