import { useState } from "preact/hooks";
import { answer, api, type Fishery, type RuleInfo, type Schemas } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Caption } from "../charts/caption";
import { RuleSelect } from "../controls/RuleSelect";
import { changes } from "../controls/values";
import { type Query, update } from "../shell/address";
import { Field, Problems, problemsOf, typed } from "../shell/Field";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { useNarrow } from "../shell/useNarrow";
import { choosing, chosenRule } from "../tune/state";
import { DataSheet } from "./DataSheet";
import { Kept, Recording } from "./Records";
import { type Columns, columnsOf, type Sheet, sheetOf, yearsOf } from "./sheet";
import { useLastTac } from "./useLastTac";
import { WhatIf } from "./WhatIf";
import { Result, Working } from "./Working";

type Desk = Schemas["Desk"];

/** Unless the address names one: the rule that a meeting last adopted, or else that of the last advice. */
function ruleFor(fishery: Fishery, saved: RuleInfo[], query: Query, { kept: [last] }: Desk) {
  const named =
    query.rule ??
    (Object.keys(query).some((key) => key.startsWith("set."))
      ? fishery.default_rule
      : saved.findLast(({ label }) => label.startsWith("Adopted: "))?.name);
  const family = last && fishery.families[last.record.rule.family];
  if (named || !family) return chosenRule(fishery, saved, named ? { ...query, rule: named } : query).choice;
  const same = [...saved, ...fishery.presets].find(
    ({ description }) => description === last.record.advised.description,
  );
  return same
    ? { rule: same.name, set: {} }
    : {
        rule: family.defaults.name,
        set: changes(family.controls, family.defaults.parameters, last.parameters as RuleInfo["parameters"]),
      };
}

/** What is being typed outlives a look at another screen, and a reload. */
function useSheet(key: string, usual: () => Sheet) {
  const [sheet, show] = useState<Sheet>(() => JSON.parse(sessionStorage.getItem(key) ?? "null") ?? usual());
  function set(next: Sheet) {
    sessionStorage.setItem(key, JSON.stringify(next));
    show(next);
  }
  return [sheet, set, key in sessionStorage] as const;
}

function Loaded({
  fishery,
  saved,
  query,
  desk,
  onRecorded,
}: ScreenProps & { desk: Desk; onRecorded: () => Promise<void> }) {
  const narrow = useNarrow();
  const path = { params: { path: { name: fishery.name } } };
  const [sheet, setSheet, touched] = useSheet(`advice ${fishery.name}`, () =>
    sheetOf((desk.kept[0]?.record.advised.data ?? desk.history) as Columns),
  );
  const last = useLastTac(`advice boxes ${fishery.name}`);
  const [lastTac, year] = [last.box.value, last.year.value];
  const [supposed, suppose] = useState<Schemas["Supposed"]>();
  const choice = ruleFor(fishery, saved, query, desk);
  const needs = useLatest(choice, (body) =>
    answer(api.POST("/api/v1/fisheries/{name}/advice/needs", { ...path, body })),
  );
  const indices = (needs.data ?? []).filter(
    (name) => name !== "catch" && name !== "tac" && !name.startsWith("assessed_"),
  );
  const index = indices.find((name) => name === supposed?.index) ?? indices[0];
  const asked = { ...choice, data: columnsOf(sheet), last_tac: typed(lastTac), year: typed(year) };
  const what_if = index
    ? { index, value: index === supposed?.index ? supposed.value : undefined }
    : undefined;
  const live = useLatest({ ...asked, what_if, narrow }, (body) =>
    answer(api.POST("/api/v1/fisheries/{name}/advice/working", { ...path, body })),
  );
  const found = live.failure ? undefined : (live.data as Schemas["Worked"] | undefined);
  // While the last TAC is changing, the answer in hand is for another.
  const stale = live.asked?.last_tac !== asked.last_tac;
  const worked = found && !stale && last.serves(found.advised.year) ? found : undefined;
  const placed = (problem: string) =>
    problem
      .replace(
        /^data\.([^.]+)\.(\d+): /,
        (_, name, row) => `${desk.series[name]} in ${yearsOf(sheet)[row]}: `,
      )
      .replace(/^last_tac: (?=must)/, "The last TAC ")
      .replace(/^(data|last_tac): /, "")
      .replace("must be a number", "must be a plain number, such as 118500 or 0.25");

  return (
    <main class="page sheet advice">
      <section class="card" aria-label="The rule and the data">
        <h2>Set a TAC for {fishery.title}</h2>
        <div class="fields">
          <div class="field">
            <label for="rule">
              The rule{Object.keys(choice.set).length > 0 && ", with changed settings"}
            </label>
            <span class="entry">
              <RuleSelect
                realOnly
                fishery={fishery}
                saved={saved}
                id="rule"
                value={choice.rule}
                onChange={(rule) => update(choosing(query, rule))}
              />
            </span>
            {Object.keys(choice.set).length > 0 && (
              <button type="button" class="link" onClick={() => update(choosing(query, choice.rule))}>
                Drop the changes
              </button>
            )}
          </div>
          <Field {...last.box} unit="t" help="If the table does not have it." />
          <Field
            label="The TAC is for"
            unit="year"
            help="If blank, the year that the data reach."
            {...last.year}
          />
        </div>
        <DataSheet
          fishery={fishery}
          desk={desk}
          sheet={sheet}
          wanted={needs.data ?? []}
          onChange={setSheet}
        />
        {last.dropped && <p class="warning">{last.dropped}</p>}
        <Problems
          problems={problemsOf(live.failure).map(placed)}
          toDo={
            touched || lastTac || year
              ? undefined
              : "Type, paste or upload the latest data. The TAC appears once the table has all that the rule needs."
          }
        />
      </section>
      {worked && (
        <Caption.Provider value={`${fishery.title}: the TAC for ${worked.advised.year}.`}>
          <Result advised={worked.advised} />
          <Working {...worked} />
          {worked.what_if && what_if && (
            <WhatIf
              found={worked.what_if}
              supposed={what_if}
              indices={indices}
              labels={desk.series}
              suppose={suppose}
            />
          )}
          <Recording
            key={worked.advised.year}
            fishery={fishery}
            desk={desk}
            asked={asked}
            advised={worked.advised}
            onRecorded={onRecorded}
          />
        </Caption.Provider>
      )}
      <Kept
        fishery={fishery}
        desk={desk}
        onOpen={(data) => {
          setSheet(sheetOf(data));
          last.clear();
          scrollTo(0, 0);
        }}
      />
    </main>
  );
}

export function Advice(props: ScreenProps) {
  const { data, failure, reload } = useLatest(props.fishery.name, (name) =>
    answer(api.GET("/api/v1/fisheries/{name}/advice", { params: { path: { name } } })),
  );
  if (data) return <Loaded {...props} desk={data as Desk} onRecorded={reload} />;
  return (
    <main class="page">
      {failure ? <Notice failure={failure} /> : <p role="status">Loading the advice…</p>}
    </main>
  );
}
