import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { answer, api, type Fishery, type Schemas } from "../api/client";
import { useAction } from "../api/useAction";
import { locale, t } from "../language/messages";
import { Dialog } from "../shell/Dialog";
import { Field, Problems, problemsOf, Tick } from "../shell/Field";
import { capital } from "../shell/format";
import { Table } from "../shell/Table";
import { type Marking, SHARE, TONNES } from "../tables/TableCard";
import { Uploader } from "../tables/Uploader";
import { useUploads } from "../tables/useUploads";
import { setsEffort } from "./amounts";
import { type Columns, merged, numberIn, type Sheet, sheetOf, withCell, yearsOf } from "./sheet";

interface Props {
  fishery: Fishery;
  desk: Schemas["Desk"];
  sheet: Sheet;
  onChange: (sheet: Sheet) => void;
}

const inTonnes = (name: string, desk: Props["desk"]) =>
  ["catch", "tac", "assessed_biomass", "expected_catch"].includes(name) || name in desk.catches;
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
        label={t("Paste a table, with its headings")}
        lines={3}
        value={pasted}
        onChange={(text) => {
          setPasted(text);
          uploads.add([new File([text], t("the pasted table"))]);
        }}
      />
      <Uploader uploads={uploads} marking={marking}>
        {t("It needs a column of years, and one for each series.")}
      </Uploader>
      <Problems problems={problemsOf(action.failure)} />
      {uploads.used.length > 0 && (
        <div class="buttons">
          <button type="button" class="primary" disabled={uploads.busy || action.busy} onClick={take}>
            {t("Use these data")}
          </button>
          <Tick
            label={t("Keep the values on the screen that these do not replace")}
            on={adding}
            onChange={setAdding}
          />
        </div>
      )}
    </>
  );
}

type CellsProps = Pick<Props, "desk" | "sheet"> & Partial<Pick<Props, "onChange">> & { wanted: string[] };

/** The `wanted` series and any other that has a value. Without `onChange` they can only be read. */
export function Cells({ desk, sheet, wanted, onChange }: CellsProps) {
  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => frame.current?.firstElementChild?.scrollTo(0, 1e6), [sheet.last]);
  const holds = (name: string) => Object.values(sheet.cells[name] ?? {}).some((cell) => cell !== "");
  const shown = Object.entries(desk.series).filter(([name]) => wanted.includes(name) || holds(name));
  return (
    <div class="cells typed" ref={frame}>
      <Table label={onChange ? t("The data") : t("The example's data")}>
        <thead>
          <tr>
            <th>{t("Year")}</th>
            {shown.map(([name, series]) => (
              <th key={name}>{capital(inTonnes(name, desk) ? t("{series} (t)", { series }) : series)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {yearsOf(sheet).map((year) => (
            <tr key={year}>
              <th scope="row">{year}</th>
              {shown.map(([name, series]) => {
                const cell = sheet.cells[name]?.[year] ?? "";
                const text =
                  typeof cell === "string"
                    ? cell
                    : cell.toLocaleString(locale(), { maximumSignificantDigits: 15, useGrouping: !onChange });
                return (
                  <td key={name}>
                    {onChange ? (
                      <input
                        inputMode="decimal"
                        autoComplete="off"
                        aria-label={capital(t("{series} in {year}", { series, year }))}
                        aria-invalid={typeof numberIn(cell) === "string"}
                        value={text}
                        onInput={({ currentTarget }) =>
                          onChange(withCell(sheet, name, year, currentTarget.value))
                        }
                      />
                    ) : (
                      text || "–"
                    )}
                  </td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </Table>
    </div>
  );
}

/** The data, to type in. `wanted` are the series that the rule uses. */
export function DataSheet({ wanted, ...props }: Props & { wanted: string[] }) {
  const { desk, sheet, onChange } = props;
  const [bringing, setBringing] = useState(false);
  const [every, setEvery] = useState(false);

  function addYear() {
    const set = desk.kept.find(({ record }) => record.advised.year === sheet.last + 1)?.record;
    const [name, amount, digits] = set && setsEffort(set) ? ["effort", set.effort, 4] : ["tac", set?.tac, 2];
    onChange(
      withCell(sheet, name, sheet.last + 1, typeof amount === "number" ? Number(amount.toFixed(digits)) : ""),
    );
  }

  return (
    <>
      <Cells
        {...props}
        wanted={every ? Object.keys(desk.series) : wanted.includes("effort") ? wanted : [...wanted, "tac"]}
      />
      <div class="buttons">
        <button type="button" onClick={addYear}>
          {t("Add {year}", { year: sheet.last + 1 })}
        </button>
        <button type="button" onClick={() => setBringing(true)}>
          {t("Paste or upload…")}
        </button>
        <button type="button" class="quiet" onClick={() => onChange({ ...sheet, first: sheet.first - 1 })}>
          {t("Add {year}", { year: sheet.first - 1 })}
        </button>
        <button
          type="button"
          class="quiet"
          disabled={sheet.last === sheet.first}
          onClick={() => onChange({ ...sheet, last: sheet.last - 1 })}
        >
          {t("Leave out {year}", { year: sheet.last })}
        </button>
        <Tick label={t("Show every series")} on={every} onChange={setEvery} />
      </div>
      {bringing && (
        <Dialog title={t("Paste or upload the data")} wide onClose={() => setBringing(false)}>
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
