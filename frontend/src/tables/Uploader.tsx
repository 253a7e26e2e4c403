import type { ComponentChildren } from "preact";
import { useAction } from "../api/useAction";
import { t } from "../language/messages";
import { Problems, problemsOf } from "../shell/Field";
import { type Marking, TableCard } from "./TableCard";
import type { Uploads } from "./useUploads";

interface PickerProps {
  label: string;
  accept?: string;
  multiple?: boolean;
  /** It picks a folder. */
  webkitdirectory?: boolean;
  onFiles: (files: File[]) => void;
}

export function FilePicker({ label, onFiles, ...rest }: PickerProps) {
  return (
    <label class="button picker">
      {label}
      <input
        type="file"
        {...rest}
        onChange={({ currentTarget }) => {
          onFiles([...(currentTarget.files ?? [])]);
          currentTarget.value = ""; // so that the same file can be chosen again
        }}
      />
    </label>
  );
}

export function DropZone({
  onDrop,
  children,
}: {
  onDrop: (transfer: DataTransfer) => void;
  children: ComponentChildren;
}) {
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: dropping is an alternative to the button inside
    <div
      class="drop"
      onDragOver={(event) => event.preventDefault()}
      onDrop={(event) => {
        event.preventDefault();
        if (event.dataTransfer) onDrop(event.dataTransfer);
      }}
    >
      {children}
    </div>
  );
}

/** Choose or drop files, see how they were read, and say what each column is. */
export function Uploader({
  uploads,
  marking,
  children,
}: {
  uploads: Uploads;
  marking: Marking;
  children: ComponentChildren;
}) {
  const adding = useAction();
  const add = (files: File[]) => adding.run(() => uploads.add(files));
  return (
    <>
      <DropZone onDrop={({ files }) => add([...files])}>
        <FilePicker label={t("Choose files…")} multiple onFiles={add} />
        <p>
          {t("or drop them here: Excel, OpenDocument, CSV or text.")} {children}
        </p>
      </DropZone>
      <div class="buttons">
        {uploads.names.map(({ id, name }) => (
          <button key={id} type="button" class="quiet" onClick={() => uploads.remove(id)}>
            {t("Remove {name}", { name })}
          </button>
        ))}
        {uploads.busy && <span role="status">{t("Reading…")}</span>}
      </div>
      <Problems problems={problemsOf(adding.failure ?? uploads.failure)} />
      {uploads.tables.map((table) => (
        <TableCard key={`${table.file}/${table.sheet}`} table={table} uploads={uploads} marking={marking} />
      ))}
    </>
  );
}
