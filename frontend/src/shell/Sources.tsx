import { useState } from "preact/hooks";
import type { Fishery } from "../api/client";
import { t } from "../language/messages";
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

/**
 * The one quiet line that says what a model rests on. `brief` leaves a bundled fishery's caveat for the dialog;
 * that of a user's own is always shown, since only it says that the data are simulated.
 */
export function Sources({ fishery, brief }: { fishery: Fishery; brief?: boolean }) {
  const [open, setOpen] = useState(false);
  const assumed = fishery.inputs.some(({ status }) => status === "assumed");
  return (
    <div class="caveat">
      {brief && !fishery.version ? assumed && t("Some inputs are assumed.") : fishery.caveat}{" "}
      <button type="button" class="link" onClick={() => setOpen(true)}>
        {t("Sources")}
      </button>
      {open && (
        <Dialog title={t("Where the numbers come from")} wide onClose={() => setOpen(false)}>
          <p>
            {fishery.description} <strong>{fishery.caveat}</strong>
          </p>
          {fishery.warnings.map((warning) => (
            <p key={warning} class="warning">
              {warning}
            </p>
          ))}
          <div lang="en">
            <p class="help">{fishery.citation}</p>
            <InputsTable fishery={fishery} />
          </div>
        </Dialog>
      )}
    </div>
  );
}
