import { useState } from "preact/hooks";
import { answer, api, type Schemas, type Values } from "../api/client";
import { useLatest } from "../api/useLatest";
import { Caption } from "../charts/caption";
import { RuleSelect } from "../controls/RuleSelect";
import { Abbreviations } from "../help/Term";
import { t } from "../language/messages";
import { update } from "../shell/address";
import { Field, typed } from "../shell/Field";
import { Notice } from "../shell/Notice";
import type { ScreenProps } from "../shell/screen";
import { useNarrow } from "../shell/useNarrow";
import { choosing, chosenRule } from "../tune/state";
import { Cells, DataSheet } from "./DataSheet";
import { Check, Result, StillNeeded } from "./Finding";
import { Kept, Recording } from "./Records";
import { type Columns, columnsOf, type Sheet, sheetOf, unreadable } from "./sheet";
import { useLastTac } from "./useLastTac";
import { WhatIf } from "./WhatIf";
import { Working } from "./Working";

type Desk = Schemas["Desk"];
type Props = ScreenProps & { desk: Desk; example: boolean; onRecorded: () => Promise<void> };

function ruleFor({ fishery, saved, query, desk, example }: Props) {
  if (query.rule || Object.keys(query).some((key) => key.startsWith("set.")))
    return chosenRule(fishery, saved, query).choice;
  if (example && desk.example_rule) return { rule: desk.example_rule, set: {} };
  return desk.usual as { rule: string; set: Values };
}

/** What is being typed outlives a look at another screen, and a reload. */
function useSheet(key: string, usual: () => Sheet) {
  const [sheet, show] = useState<Sheet>(() => JSON.parse(sessionStorage.getItem(key) ?? "null") ?? usual());
  function set(next: Sheet) {
    sessionStorage.setItem(key, JSON.stringify(next));
    show(next);
  }
  return [sheet, set] as const;
}

/** What cannot be sent, since it is no number. */
function typingMistakes(sheet: Sheet, labels: Desk["series"], lastTac: unknown, year: unknown) {
  const found = unreadable(sheet).map(([name, own]) =>
    t("The {series} of {year} must be a plain number, such as 118500 or 0.25.", {
      series: labels[name] ?? name,
      year: own,
    }),
  );
  if (typeof lastTac === "string") found.push(t("The last TAC must be a plain number, such as 118500."));
  if (year !== undefined && !Number.isInteger(year)) found.push(t("The TAC's year must be a whole number."));
  return found;
}

function Loaded(props: Props) {
  const { fishery, saved, query, desk, example, onRecorded } = props;
  const narrow = useNarrow();
  const [sheet, setSheet] = useSheet(`advice ${fishery.name}`, () =>
    sheetOf((desk.kept[0]?.record.advised.data ?? desk.history) as Columns),
  );
  const last = useLastTac(`advice boxes ${fishery.name}`);
  const [supposed, suppose] = useState<Schemas["Supposed"]>();
  const choice = ruleFor(props);
  const changed = Object.keys(choice.set).length > 0;
  const given = { data: columnsOf(sheet), last_tac: typed(last.box.value), year: typed(last.year.value) };
  const mistyped = example ? [] : typingMistakes(sheet, desk.series, given.last_tac, given.year);
  // With no data, the answer still says which series the rule uses.
  const request = {
    ...choice,
    example,
    narrow,
    what_if: supposed,
    ...(!example && !mistyped.length && given),
  };
  const live = useLatest(request, (body) =>
    answer(
      api.POST("/api/v1/fisheries/{name}/advice/draft", { params: { path: { name: fishery.name } }, body }),
    ),
  );
  const progress = live.failure ? undefined : (live.data as Schemas["DraftState"] | undefined);
  // While the last TAC is changing, or a slip is being mended, the answer in hand is for something else.
  const answered = example || (!mistyped.length && live.asked?.data !== undefined);
  const found = answered && live.asked?.last_tac === request.last_tac ? progress?.worked : undefined;
  const worked = found && (example || last.serves(found.advised.year)) ? found : undefined;
  const mistakes = [...mistyped, ...((answered && progress?.mistakes) || [])];
  const series = live.data?.series ?? [];

  function heading() {
    if (worked && example) return t("Example: {finding}", { finding: worked.finding });
    if (worked) return worked.finding;
    if (mistakes.length) return t("No TAC yet: something needs mending");
    return progress?.lacking.length ? t("No TAC yet: the rule needs more data") : t("Set a TAC");
  }

  return (
    <main class="page advice">
      <div class="lead-in">
        <div>
          <h1 aria-live="polite">{heading()}</h1>
          {worked ? (
            <Check worked={worked} />
          ) : (
            <p class="about">
              {t("This sets the total allowable catch (TAC) for {fishery}, from real data.", {
                fishery: fishery.title,
              })}
            </p>
          )}
        </div>
        <button
          type="button"
          class={worked || example ? "" : "primary"}
          onClick={() => update({ example: example ? undefined : "1" })}
        >
          {example ? t("Back to your own data") : t("Try a worked example")}
        </button>
      </div>
      {worked?.advised.example && (
        <p class="example">
          <strong>{t("This is a worked example, and not advice.")}</strong> {worked.advised.example}
        </p>
      )}
      <div class="beside first">
        {worked ? (
          <Result advised={worked.advised} />
        ) : live.failure ? (
          <div class="result">
            <Notice failure={live.failure} />
          </div>
        ) : (
          !example && <StillNeeded lacking={(answered && progress?.lacking) || []} mistakes={mistakes} />
        )}
        {example && progress && !worked && <StillNeeded {...progress} />}
        <section class="card inputs" aria-label={t("The rule and the data")}>
          <div class="fields">
            <div class="field">
              <label for="rule">{changed ? t("The rule, with changed settings") : t("The rule")}</label>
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
              {changed && (
                <button type="button" class="link" onClick={() => update(choosing(query, choice.rule))}>
                  {t("Drop the changes")}
                </button>
              )}
            </div>
            {!example && (
              <>
                {!series.includes("effort") && (
                  <Field {...last.box} unit="t" help={t("If the table does not have it.")} />
                )}
                <Field
                  label={t("The TAC's year")}
                  unit=""
                  help={t("If blank, the year that the data reach.")}
                  {...last.year}
                />
              </>
            )}
          </div>
          {!example && (
            <DataSheet fishery={fishery} desk={desk} sheet={sheet} wanted={series} onChange={setSheet} />
          )}
          {example && worked && (
            <Cells desk={desk} sheet={sheetOf(worked.advised.data as Columns)} wanted={series} />
          )}
          {last.dropped && <p class="warning">{last.dropped}</p>}
          <Abbreviations fishery={fishery} />
        </section>
      </div>
      {worked && (
        <Caption.Provider value={`${fishery.title}. ${heading()}. ${worked.advised.example ?? ""}`.trim()}>
          <Working {...worked} />
          {worked.what_if && (
            <WhatIf
              found={worked.what_if}
              supposed={supposed}
              indices={series.filter((name) => desk.indices.includes(name))}
              labels={desk.series}
              suppose={suppose}
            />
          )}
          {!example && (
            <Recording
              key={worked.advised.year}
              fishery={fishery}
              desk={desk}
              asked={{ ...choice, ...given }}
              worked={worked}
              onRecorded={onRecorded}
            />
          )}
        </Caption.Provider>
      )}
      {!example && (
        <Kept
          fishery={fishery}
          desk={desk}
          onOpen={(data) => {
            setSheet(sheetOf(data));
            last.clear();
            scrollTo(0, 0);
          }}
        />
      )}
    </main>
  );
}

export function Advice(props: ScreenProps) {
  const { data, failure, reload } = useLatest(props.fishery.name, (name) =>
    answer(api.GET("/api/v1/fisheries/{name}/advice", { params: { path: { name } } })),
  );
  const example = Boolean(props.query.example);
  // The key drops the answer in hand, so that an example's TAC never stands as a real one.
  if (data)
    return (
      <Loaded key={String(example)} {...props} desk={data as Desk} example={example} onRecorded={reload} />
    );
  return (
    <main class="page">
      {failure ? <Notice failure={failure} /> : <p role="status">{t("Loading the advice…")}</p>}
    </main>
  );
}
