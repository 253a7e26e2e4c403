import { useState } from "preact/hooks";
import { Field, Problems, problemsOf, Tick, typed } from "../shell/Field";
import { capital } from "../shell/format";
import { Table } from "../shell/Table";
import { type Marking, SHARE, TONNES } from "../tables/TableCard";
import { Uploader } from "../tables/Uploader";
import { typedTable, useUploads } from "../tables/useUploads";
import { type TabProps, useSave } from "./editing";

const inTonnes = (name: string) => name === "tac" || name.startsWith("catch_");
const isAges = (name: string) => name.startsWith("ages:");
const LABELS = { next_tac: "The next TAC" };

function AddYear(props: TabProps) {
  const { fishery, workings } = props;
  const year = fishery.first_year;
  const [texts, setTexts] = useState<Record<string, string>>({
    tac: String(workings.agreed_tacs[0]),
    next: String(workings.agreed_tacs[1] ?? ""),
  });
  const action = useSave(props);
  const names = Object.keys(workings.series).filter((name) => name === "tac" || name in workings.history);
  const field = (key: string) => ({
    value: texts[key] ?? "",
    onChange: (text: string) => setTexts({ ...texts, [key]: text }),
  });

  function save(event: Event) {
    event.preventDefault();
    action.save(async () => ({
      kind: "data",
      files: [
        await typedTable([
          ["year", ...names],
          [String(year), ...names.map((name) => texts[name] ?? "")],
        ]),
      ],
      next_tac: typed(texts.next),
    }));
  }

  return (
    <form class="card" aria-label="Add a year" onSubmit={save}>
      <h2>Add {year}</h2>
      <div class="fields">
        {names.map((name) => (
          <Field
            key={name}
            label={capital(workings.series[name] ?? name)}
            unit={inTonnes(name) ? "t" : ""}
            {...field(name)}
            help={inTonnes(name) ? "" : "Blank if it was not measured."}
          />
        ))}
        <Field
          label={`TAC for ${year + 1}`}
          unit="t"
          help="The first year that is projected."
          {...field("next")}
        />
      </div>
      <Problems problems={problemsOf(action.failure)} labels={LABELS} />
      <div class="buttons">
        <button type="submit" class="primary" disabled={action.busy}>
          Add the year
        </button>
      </div>
    </form>
  );
}

function Replace(props: TabProps) {
  const { series } = props.workings;
  const catches = Object.keys(series).filter((name) => name.startsWith("catch_"));
  const namesFor = (shape?: string | null) =>
    Object.keys(series).filter((name) => isAges(name) === (shape === "age_by_year"));
  const uploads = useUploads(({ shape }, { key, header, role }) => ({
    role:
      namesFor(shape).find((name) =>
        [name.replace("ages:", ""), series[name]?.replaceAll(" ", "_")].some((own) =>
          [key, header.toLowerCase()].includes(own?.toLowerCase() ?? name),
        ),
      ) ?? (role === "catch" && catches.length === 1 ? catches[0] : ""),
  }));
  const [whole, setWhole] = useState(false);
  const [next, setNext] = useState("");
  const action = useSave(props);
  const marking: Marking = {
    roles: ({ shape }) =>
      Object.fromEntries(namesFor(shape).map((name) => [name, capital(series[name] ?? name)])),
    units: (role) => (inTonnes(role) ? TONNES : role.endsWith("_cv") ? SHARE : undefined),
  };
  return (
    <section class="card" aria-label="Upload data">
      <h2>Bring real series, corrections or further years</h2>
      <Uploader uploads={uploads} marking={marking}>
        A value replaces that of the same year.
      </Uploader>
      {uploads.used.length > 0 && (
        <>
          <Tick
            label="Drop the old values of these indices, as when a series has been standardised afresh"
            on={whole}
            onChange={setWhole}
          />
          {uploads.used.some(({ table }) => (table.keys?.at(-1) ?? 0) >= props.fishery.first_year) && (
            <Field
              label={LABELS.next_tac}
              unit="t"
              help="For the year after the new last one."
              value={next}
              onChange={setNext}
            />
          )}
          <Problems problems={problemsOf(action.failure)} labels={LABELS} />
          <div class="buttons">
            <button
              type="button"
              class="primary"
              disabled={action.busy || uploads.busy}
              onClick={() =>
                action.save({ kind: "data", files: uploads.files(), whole, next_tac: typed(next) })
              }
            >
              Save as a new version
            </button>
          </div>
        </>
      )}
    </section>
  );
}

export function Series(props: TabProps) {
  const { workings, editable } = props;
  const { year: years = [], ...columns } = workings.history;
  return (
    <>
      <section class="card" aria-label="Catches and indices">
        <h2>Catches and indices, the latest first</h2>
        {workings.simulated.length > 0 && (
          <p class="warning">
            No real series is held for these, so their past is simulated: {workings.simulated.join(", ")}.
          </p>
        )}
        {workings.past_catch !== "recorded" && (
          <p class="warning">The past catches are {workings.past_catch}, and not a record of landings.</p>
        )}
        {workings.start_year !== years[0] && (
          <p class="help">
            The model starts in {workings.start_year}. Earlier years are seen only by the rules.
          </p>
        )}
        <div class="cells">
          <Table label="The history">
            <thead>
              <tr>
                <th>Year</th>
                {Object.keys(columns).map((name) => (
                  <th key={name}>
                    {capital(workings.series[name] ?? name)}
                    {inTonnes(name) && " (t)"}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {years
                .map((year, row) => (
                  <tr key={year}>
                    <td>{year}</td>
                    {Object.entries(columns).map(([name, values]) => (
                      <td key={name}>
                        {values[row]?.toLocaleString("en", { maximumSignificantDigits: 6 }) ?? "–"}
                      </td>
                    ))}
                  </tr>
                ))
                .reverse()}
            </tbody>
          </Table>
        </div>
      </section>
      {editable && <AddYear {...props} />}
      {editable && <Replace {...props} />}
    </>
  );
}
