import { useState } from "preact/hooks";
import type { Fishery } from "../api/client";
import { Dialog } from "./Dialog";
import { capital } from "./format";
import { Table } from "./Table";

const ORDER = ["assumed", "derived", "estimated", "published"];

export function InputsTable({ fishery }: { fishery: Fishery }) {
  const inputs = fishery.inputs.toSorted((a, b) => ORDER.indexOf(a.status) - ORDER.indexOf(b.status));
  return (
    <Table label="The model's inputs">
      <thead>
        <tr>
          <th>Input</th>
          <th>Standing</th>
          <th>Source</th>
        </tr>
      </thead>
      <tbody>
        {inputs.map((input) => (
          <tr key={input.what}>
            <th scope="row">{input.what}</th>
            <td>
              <span class={`tag ${input.status}`}>{capital(input.status)}</span>
            </td>
            <td>{input.source}</td>
          </tr>
        ))}
      </tbody>
    </Table>
  );
}

/** The one quiet line that says what a model rests on. */
export function Sources({ fishery }: { fishery: Fishery }) {
  const [open, setOpen] = useState(false);
  return (
    <div class="caveat">
      {fishery.caveat}{" "}
      <button type="button" class="link" onClick={() => setOpen(true)}>
        See the sources
      </button>
      {open && (
        <Dialog title="Where the numbers come from" wide onClose={() => setOpen(false)}>
          <p>{fishery.description}</p>
          <p class="help">{fishery.citation}</p>
          <InputsTable fishery={fishery} />
        </Dialog>
      )}
    </div>
  );
}
