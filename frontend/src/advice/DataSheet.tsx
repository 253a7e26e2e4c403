import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { answer, api, type Fishery, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { Dialog } from "../shell/Dialog";
import { Field, Problems, problemsOf, Tick, typed } from "../shell/Field";
import { capital } from "../shell/format";
import { Table } from "../shell/Table";
import { type Marking, SHARE, TONNES } from "../tables/TableCard";
import { Uploader } from "../tables/Uploader";
import { useUploads } from "../tables/useUploads";
import { type Columns, merged, type Sheet, sheetOf, withCell, yearsOf } from "./sheet";

interface Props {
  fishery: Fishery;
  desk: Schemas["Desk"];
  sheet: Sheet;
  onChange: (sheet: Sheet) => void;
}

const inTonnes = (name: string, desk: Props["desk"]) =>
  ["catch", "tac", "assessed_biomass"].includes(name) || name in desk.catches;
const bare = (text = "") => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

function Bring({ fishery, desk, sheet, onChange }: Props) {
  const roles = { ...desk.series, ...(Object.keys(desk.catches).length > 1 && desk.catches) };
  const uploads = useUploads((_, { key, role }) => ({
    role:
      Object.keys(roles).find((name) => [bare(name), bare(roles[name])].includes(bare(key))) ??
      (role === "catch" || role === "tac" ? role : ""),
  }));
  const [pasted, setPasted] = useState("");
  const [adding, setAdding] = useState(false);
  const action = useAction();
  const marking: Marking = {
    roles: () => Object.fromEntries(Object.entries(roles).map(([name, label]) => [name, capital(label)])),
    units: (role) => (inTonnes(role, desk) ? TONNES : role === "assessed_status" ? SHARE : undefined),
  };
  const take = () =>
    action.run(async () => {
      const request = { params: { path: { name: fishery.name } }, body: { files: uploads.files() } };
      const read = sheetOf(
        (await answer(api.POST("/api/v1/fisheries/{name}/advice/table", request))) as Columns,
      );
      onChange(adding ? merged(sheet, read) : read);
    });
  return (
    <>
      <Field
        label="Paste a table, with its headings"
        lines={3}
        value={pasted}
        onChange={(text) => {
          setPasted(text);
          uploads.add([new File([text], "the pasted table")]);
        }}
      />
      <Uploader uploads={uploads} marking={marking}>
        It needs a column of years, and one for each series.
      </Uploader>
      <Problems problems={problemsOf(action.failure)} />
      {uploads.used.length > 0 && (
        <div class="buttons">
          <button type="button" class="primary" disabled={uploads.busy || action.busy} onClick={take}>
            Use these data
          </button>
          <Tick
            label="Keep the values on the screen that these do not replace"
            on={adding}
            onChange={setAdding}
          />
        </div>
      )}
    </>
  );
}

/** The data, to type in. `wanted` are the series that the rule uses. */
export function DataSheet({ wanted, ...props }: Props & { wanted: string[] }) {
  const { desk, sheet, onChange } = props;
  const [bringing, setBringing] = useState(false);
  const [every, setEvery] = useState(false);
  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => frame.current?.firstElementChild?.scrollTo(0, 1e6), [sheet.last]);
  const holds = (name: string) => Object.values(sheet.cells[name] ?? {}).some(Boolean);
  const names = Object.keys(desk.series).filter(
    (name) => every || wanted.includes(name) || holds(name) || name === "tac",
  );

  function addYear() {
    const set = desk.kept.find(({ record }) => record.advised.year === sheet.last + 1)?.record.tac;
    onChange(withCell(sheet, "tac", sheet.last + 1, set === undefined ? "" : String(Number(set.toFixed(2)))));
  }

  return (
    <>
      <div class="cells typed" ref={frame}>
        <Table label="The data">
          <thead>
            <tr>
              <th>Year</th>
              {names.map((name) => (
                <th key={name}>
                  {capital(desk.series[name] ?? name)}
                  {inTonnes(name, desk) && " (t)"}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {yearsOf(sheet).map((year) => (
              <tr key={year}>
                <th scope="row">{year}</th>
                {names.map((name) => {
                  const text = sheet.cells[name]?.[year] ?? "";
                  return (
                    <td key={name}>
                      <input
                        inputMode="decimal"
                        autoComplete="off"
                        aria-label={`${capital(desk.series[name] ?? name)} in ${year}`}
                        aria-invalid={typeof typed(text) === "string"}
                        value={text}
                        onInput={({ currentTarget }) =>
                          onChange(withCell(sheet, name, year, currentTarget.value))
                        }
                      />
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </Table>
      </div>
      <div class="buttons">
        <button type="button" onClick={addYear}>
          Add {sheet.last + 1}
        </button>
        <button type="button" onClick={() => setBringing(true)}>
          Paste or upload…
        </button>
        <button type="button" class="quiet" onClick={() => onChange({ ...sheet, first: sheet.first - 1 })}>
          Add {sheet.first - 1}
        </button>
        <button
          type="button"
          class="quiet"
          disabled={sheet.last === sheet.first}
          onClick={() => onChange({ ...sheet, last: sheet.last - 1 })}
        >
          Leave out {sheet.last}
        </button>
        <Tick label="Show every series" on={every} onChange={setEvery} />
      </div>
      {bringing && (
        <Dialog title="Paste or upload the data" wide onClose={() => setBringing(false)}>
          <Bring
            {...props}
            onChange={(read) => {
              onChange(read);
              setBringing(false);
            }}
          />
        </Dialog>
      )}
    </>
  );
}
