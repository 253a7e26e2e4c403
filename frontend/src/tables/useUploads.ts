import { useState } from "preact/hooks";
import { answer, api, Failure, type Schemas } from "../api/client";
import { useLatest } from "../api/useLatest";
import { t } from "../language/messages";

export type Preview = Schemas["TablePreview"];
export type ColumnPreview = Schemas["ColumnPreview"];
export type Use = Required<Schemas["ColumnUse"]>;
type Reading = Omit<Schemas["TableUse"], "columns">;

interface Held {
  id: number;
  name: string;
  content: string;
  tables: Record<string, Reading>;
}

const MAX_BYTES = 25_000_000;
let count = 0;

export function base64(file: Blob & { name?: string }): Promise<string> {
  const named = { file: file.name ?? "" };
  return new Promise((resolve, reject) => {
    if (file.size > MAX_BYTES)
      return reject(new Failure(t("{file} is too large to be a fishery's table.", named)));
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).replace(/^.*,/, ""));
    reader.onerror = () =>
      reject(new Failure(t("{file} cannot be read. Is it open in another program?", named)));
    reader.readAsDataURL(file);
  });
}

/** Typed cells as a file, so that they are read as any table is. Each heading is its column's role. */
export async function typedTable(rows: string[][]): Promise<Schemas["Upload"]> {
  const text = rows.map((row) => row.map((cell) => `"${cell.replaceAll('"', '""')}"`).join("\t")).join("\n");
  const columns = (rows[0] ?? []).slice(1).map((role) => ({ key: role.toLowerCase(), role }));
  const table = { shape: "by_year", options: { header_row: 1, decimal: "point" }, columns } as const;
  return { name: "typed values", content: await base64(new Blob([text])), tables: { "": table } };
}

/** Files that are held in this page, how the server reads them, and what each column is said to be. */
export function useUploads(guess: (table: Preview, column: ColumnPreview) => Partial<Use>) {
  const [held, setHeld] = useState<Held[]>([]);
  const [edits, setEdits] = useState<Record<string, Partial<Use>>>({});
  const read = useLatest(
    held.map(({ id, tables }) => ({ id, tables })),
    async () => {
      const files = held.map(({ id: _, ...file }) => file);
      return {
        held,
        tables: files.length ? await answer(api.POST("/api/v1/tables", { body: { files } })) : [],
      };
    },
  );
  const tables = read.data?.tables ?? [];
  const fileOf = (table: Preview) => read.data?.held[table.file] as Held;
  const keyOf = (table: Preview, key = "") =>
    JSON.stringify([fileOf(table).id, table.sheet, table.shape, key]);
  const roleOf = (table: Preview, column: ColumnPreview): Use => ({
    ...{ key: column.key, role: "", unit: "", of: "" },
    ...guess(table, column),
    ...edits[keyOf(table, column.key)],
  });
  const used = tables.flatMap((table) =>
    (table.columns ?? [])
      .map((column) => ({ table, column, use: roleOf(table, column) }))
      .filter(({ use }) => use.role),
  );

  return {
    tables,
    used,
    roleOf,
    keyOf,
    names: held.map(({ id, name }) => ({ id, name })),
    busy: read.busy && held.length > 0,
    failure: read.failure,
    readingOf: (table: Preview): Reading =>
      held.find(({ id }) => id === fileOf(table).id)?.tables[table.sheet] ?? {},
    async add(files: File[]) {
      const added = await Promise.all(
        files.map(async (file) => ({
          id: ++count,
          name: file.name,
          content: await base64(file),
          tables: {},
        })),
      );
      // A file that is chosen again has been mended.
      setHeld((now) => [...now.filter(({ name }) => !added.some((file) => file.name === name)), ...added]);
    },
    remove: (id: number) => setHeld((now) => now.filter((file) => file.id !== id)),
    readAs: (table: Preview, reading: Reading) =>
      setHeld((now) =>
        now.map((file) =>
          file.id === fileOf(table).id
            ? { ...file, tables: { ...file.tables, [table.sheet]: reading } }
            : file,
        ),
      ),
    mark(table: Preview, column: ColumnPreview, change: Partial<Use>) {
      const key = keyOf(table, column.key);
      setEdits((now) => ({ ...now, [key]: { ...now[key], ...change } }));
    },
    /** The files of a request. */
    files: (): Schemas["Upload"][] =>
      (read.data?.held ?? []).map(({ name, content, tables: readings }, file) => ({
        name,
        content,
        assume_tonnes: false,
        tables: Object.fromEntries(
          tables
            .filter((table) => table.file === file)
            .map((table) => {
              const columns = used.filter((own) => own.table === table).map(({ use }) => use);
              return [table.sheet, { ...readings[table.sheet], shape: table.shape, columns }];
            }),
        ),
      })),
  };
}

export type Uploads = ReturnType<typeof useUploads>;
