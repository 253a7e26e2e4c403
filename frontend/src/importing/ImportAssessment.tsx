import { useRef, useState } from "preact/hooks";
import { answer, api, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { useLatest } from "../api/useLatest";
import { go } from "../shell/address";
import { Field, Problems, problemsOf, typed } from "../shell/Field";
import { useNarrow } from "../shell/useNarrow";
import { DropZone, FilePicker } from "../tables/Uploader";
import { CURVES, Report } from "./Report";
import { chosen, dropped, type Picked, type Source, sourcesOf } from "./sources";

const LABELS = {
  select: "Stock or run",
  break_at: "Break point",
  recruit_years: "Years of recruits",
  residuals: "Residuals",
  tac_of: "The TAC counts",
  tac: "TAC",
  title: "Name of the fishery",
};

interface Props {
  onHolding: (holding: boolean) => void;
  /** Takes files that turn out to be tables of catches, and no assessment. */
  onTables: (files: File[]) => unknown;
}

/** `onHolding` is told whether any source is here, so that the other ways to a fishery can give way. */
export function ImportAssessment({ onHolding, onTables }: Props) {
  const latest = useRef<Picked[]>([]);
  const [sources, setSources] = useState<Source[]>([]);
  const [texts, setTexts] = useState<Record<string, string>>({});
  const [stocks, setStocks] = useState<string[]>([]);
  // An import takes seconds, so it is tried again when a choice is finished, and not at each key.
  const [revision, setRevision] = useState(0);
  const [adding, saving, narrow] = [useAction(), useAction(), useNarrow()];
  const breaks = !texts.recruitment || ["segmented", "resampled"].includes(texts.recruitment);
  const hasResiduals = texts.recruitment !== "resampled";
  const body = () => ({
    sources,
    choices: {
      select: texts.select || undefined,
      recruitment: (texts.recruitment || undefined) as Schemas["Choices"]["recruitment"],
      break_at: breaks ? typed(texts.break_at) : undefined,
      recruit_years: texts.recruit_years?.trim()
        ? ((texts.recruit_years.match(/\d+/g) ?? []).map(Number) as [number, number])
        : undefined,
      residuals: hasResiduals && texts.residuals ? ("smoothed" as const) : undefined,
      tac_of: texts.tac_of ? ("catch" as const) : undefined,
      limit: typed(texts.limit),
      tac: typed(texts.tac),
      weights: sources.some((_, place) => texts[`weight${place}`])
        ? sources.map((_, place) => typed(texts[`weight${place}`]) ?? 1)
        : undefined,
      title: texts.title || undefined,
    },
  });
  const preview = useLatest({ revision, narrow }, async () => {
    if (!sources.length) return undefined;
    const seen = await answer(
      api.POST("/api/v1/imports/preview", { body: body(), params: { query: { narrow } } }),
    );
    if (seen.stocks?.length) setStocks(seen.stocks);
    if (seen.tables) {
      hold([]);
      onTables(latest.current.map(([, file]) => file));
    }
    return { ...seen, sources };
  });
  const shown = preview.data?.sources === sources ? preview.data : undefined;
  const [report, first] = [shown?.report, shown?.report?.runs[0]?.report];
  const fitted = report?.runs.some((run) => run.report.pairs);

  function retry() {
    saving.clear();
    setRevision((now) => now + 1);
  }
  function hold(next: Source[]) {
    setSources(next);
    onHolding(next.length > 0);
    setStocks([]);
    if (next.length < sources.length) setTexts({});
    retry();
  }
  const add = (picked: Picked[] | Promise<Picked[]>) =>
    adding.run(async () => {
      latest.current = await picked;
      hold([...sources, ...(await sourcesOf(latest.current, sources))]);
    });
  const field = (key: string) => ({
    value: texts[key] ?? "",
    onChange: (text: string) => setTexts((now) => ({ ...now, [key]: text })),
  });
  function save(event: Event) {
    event.preventDefault();
    saving.run(async () =>
      go({ fishery: (await answer(api.POST("/api/v1/imports", { body: body() }))).name }),
    );
  }

  return (
    <>
      <section class="card" aria-label="Import an assessment">
        <h2>Import the accepted assessment</h2>
        <p>
          Rules are then tested on that very model. Bring a Stock Synthesis run, a SAM fit, an FLStock, TAF
          tables or ASAP's .rdat. Each further run that you add becomes another operating model.
        </p>
        <DropZone onDrop={(transfer) => add(dropped(transfer))}>
          <FilePicker label="Choose a run's files…" multiple onFiles={(files) => add(chosen(files))} />
          <FilePicker label="Choose its folder…" webkitdirectory onFiles={(files) => add(chosen(files))} />
          <p>or drop files, folders or zips here.</p>
        </DropZone>
        <div class="buttons">
          {sources.map((source, place) => (
            <button
              key={`${place} ${source.name}`}
              type="button"
              class="quiet"
              onClick={() => hold(sources.filter((other) => other !== source))}
            >
              Remove {source.name}
              {source.files.length > 1 && ` (${source.files.length} files)`}
            </button>
          ))}
          {(adding.busy || (preview.busy && sources.length > 0)) && (
            <span role="status">Reading it, and running its history…</span>
          )}
        </div>
        <Problems problems={problemsOf(adding.failure)} />
        {sources.length > 0 && (
          <form onSubmit={save}>
            {(stocks.length > 0 || report) && <h3>What the source does not say</h3>}
            <div class="fields" onChange={retry}>
              {stocks.length > 0 && (
                <Field
                  label={LABELS.select}
                  choices={[
                    ["", `Choose one of ${stocks.length}…`],
                    ...stocks.map((name): [string, string] => [name, name]),
                  ]}
                  {...field("select")}
                />
              )}
              {report && first && (
                <>
                  <Field
                    label="Recruitment"
                    choices={{ "": "The default", ...CURVES }}
                    help={
                      fitted
                        ? "By default the source's curve, or else segmented. The candidates are drawn below."
                        : "By default, the source's own curve."
                    }
                    {...field("recruitment")}
                  />
                  {fitted && breaks && (
                    <Field
                      label="Break point"
                      unit={report.spawning_unit}
                      help="Below it, recruits fall. Blank: it is fitted."
                      {...field("break_at")}
                    />
                  )}
                  {fitted && (
                    <Field
                      label={LABELS.recruit_years}
                      help="The first and last that the curve rests on, as in 1998-2020. Blank: all."
                      {...field("recruit_years")}
                    />
                  )}
                  {fitted && hasResiduals && (
                    <Field
                      label={LABELS.residuals}
                      choices={{ "": "Normal", smoothed: "The past's, smoothed" }}
                      help="How future recruits vary about the curve."
                      {...field("residuals")}
                    />
                  )}
                  {!first.program.startsWith("Stock Synthesis") && (
                    <Field
                      label={LABELS.tac_of}
                      choices={{ "": "Landings", catch: "Landings and discards" }}
                      {...field("tac_of")}
                    />
                  )}
                  <Field
                    label="Limit of the spawning stock"
                    unit={report.spawning_unit}
                    help={report.assumed[0]}
                    {...field("limit")}
                  />
                  <Field
                    label={`TAC of ${first.last_year + 1}`}
                    unit="t"
                    help={report.assumed[1]}
                    {...field("tac")}
                  />
                  {report.runs.length > 1 &&
                    report.runs.map(({ name }, place) => (
                      <Field
                        key={name}
                        label={`Weight of ${name}`}
                        unit=""
                        input={{ placeholder: "1" }}
                        {...field(`weight${place}`)}
                      />
                    ))}
                </>
              )}
            </div>
            <Problems
              problems={problemsOf(saving.failure ?? (preview.busy ? undefined : preview.failure)).map(
                (problem) => problem.replace(/^choices\./, ""),
              )}
              labels={LABELS}
            />
            {report && (
              <>
                {shown?.cautions?.map((caution) => (
                  <p key={caution} class="warning">
                    {caution}
                  </p>
                ))}
                <div class="fields">
                  <Field
                    label="Name of the fishery"
                    input={{ placeholder: shown?.title, maxLength: 80 }}
                    {...field("title")}
                  />
                </div>
                <div class="buttons">
                  <button type="submit" class="primary" disabled={saving.busy}>
                    {saving.busy ? "Importing…" : "Import, and tune a rule"}
                  </button>
                  <span class="help">
                    Nothing is stored until then. The report below is kept with the fishery.
                  </span>
                </div>
              </>
            )}
          </form>
        )}
      </section>
      {report && !preview.failure && <Report report={report} />}
    </>
  );
}
