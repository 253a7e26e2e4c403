import { useState } from "preact/hooks";
import { Problems, problemsOf, typed } from "../shell/Field";
import { number } from "../shell/format";
import { Table } from "../shell/Table";
import { FACTORS, type Factor, type TabProps, useSave } from "./editing";

type Row = Record<string, string> & {
  id: string;
  name: string;
  based_on: string;
  label: string;
  set: string;
};

export function EditModels(props: TabProps) {
  const { fishery, workings, editable } = props;
  const factors = (Object.keys(FACTORS) as Factor[]).filter((factor) =>
    Object.values(workings.factors).some((values) => factor in values),
  );
  // Empty for a model that has no such value, as a segmented curve has no steepness.
  const was = (om: string, factor: Factor) => String(workings.factors[om]?.[factor] ?? "");
  const saved: Row[] = fishery.oms.map(({ name, label, weight, set }) => ({
    ...{ id: name, name, based_on: name, label, set, weight: String(weight) },
    ...Object.fromEntries(factors.map((factor) => [factor, was(name, factor)])),
  }));
  const [rows, setRows] = useState(saved);
  const action = useSave(props);
  const total = rows.reduce((sum, row) => sum + (row.set === "reference" ? Number(row.weight) : 0), 0);
  const change = (row: Row, key: string, value: string) =>
    setRows(rows.map((own) => (own === row ? { ...row, [key]: value } : own)));
  const box = (row: Row, key: string, label: string) => (
    <td key={key}>
      <input
        class={key === "label" ? "wide" : "short"}
        aria-label={`${label} of ${row.name}`}
        required
        disabled={!editable}
        value={row[key]}
        onInput={({ currentTarget }) => change(row, key, currentTarget.value)}
      />
    </td>
  );

  function add(row: Row) {
    let count = rows.length + 1;
    while (rows.some(({ name, id }) => [name, id].includes(`OM${count}`))) count += 1;
    setRows([...rows, { ...row, id: `OM${count}`, name: `OM${count}`, label: `Like ${row.name}` }]);
  }

  function save(event: Event) {
    event.preventDefault();
    const models = rows.map((row) => ({
      ...{ name: row.name, based_on: row.based_on, label: row.label },
      set: row.set as "reference",
      weight: typed(row.weight) as number,
      values: Object.fromEntries(
        factors
          .filter((factor) => row[factor] !== was(row.based_on, factor))
          .map((factor) => [factor, typed(row[factor]) as number]),
      ),
    }));
    action.save({ kind: "models", models });
  }

  const named = (problem: string) =>
    problem.replace(/^change\.models\.models\.(\d+)\.(values\.)?/, (_, row) => `${rows[row]?.name}, `);
  return (
    <form class="card" aria-label="Models and weights" onSubmit={save}>
      <h2>The operating models</h2>
      <p>
        Results are pooled over the reference set by these weights. A robustness test is looked at on its own.
        Anything else about a model can be changed under “File and versions”.
      </p>
      <Table label="The operating models">
        <thead>
          <tr>
            {[
              "Name",
              "Label",
              "Set",
              "Weight",
              "Share",
              ...factors.map((factor) => FACTORS[factor][0]),
              ...(editable ? ["Change"] : []),
            ].map((heading) => (
              <th key={heading}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.id}>
              {box(row, "name", "Name")}
              {box(row, "label", "Label")}
              <td>
                <select
                  aria-label={`Set of ${row.name}`}
                  disabled={!editable}
                  value={row.set}
                  onChange={({ currentTarget }) => change(row, "set", currentTarget.value)}
                >
                  <option value="reference">Reference</option>
                  <option value="robustness">Robustness</option>
                </select>
              </td>
              {box(row, "weight", "Weight")}
              <td>
                {row.set === "reference" && total > 0
                  ? `${number((100 * Number(row.weight)) / total)}%`
                  : "–"}
              </td>
              {factors.map((factor) =>
                was(row.based_on, factor) ? box(row, factor, FACTORS[factor][0]) : <td key={factor}>–</td>,
              )}
              {editable && (
                <td class="figure">
                  <button
                    type="button"
                    class="quiet"
                    aria-label={`Add a model like ${row.name}`}
                    onClick={() => add(row)}
                  >
                    Add like
                  </button>
                  <button
                    type="button"
                    class="quiet"
                    aria-label={`Remove ${row.name}`}
                    disabled={rows.length === 1}
                    onClick={() => setRows(rows.filter((own) => own !== row))}
                  >
                    Remove
                  </button>
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </Table>
      <Problems problems={problemsOf(action.failure).map(named)} />
      {editable && (
        <div class="buttons">
          <button
            type="submit"
            class="primary"
            disabled={action.busy || JSON.stringify(rows) === JSON.stringify(saved)}
          >
            Save as a new version
          </button>
        </div>
      )}
    </form>
  );
}
