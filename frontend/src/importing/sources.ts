import { Failure, type Schemas } from "../api/client";
import { base64 } from "../tables/useUploads";

export type Source = Schemas["UploadedSource"];
/** A file, with its path from the folder that was chosen, if any. */
export type Picked = [path: string, file: File];

const MOST_BYTES = 28_000_000; // of one request, before base64
// What lies in a run's folder, is large, and holds nothing that is imported.
const IDLE =
  /(^|\/)\.|\.(exe|png|jpe?g|pdf|html?|docx?|cor|psv|hes|cov|ecm)$|(compreport|covar|posteriors)\.sso/i;
const PACKED = ["\x1f\x8b", "BZh", "\xfd7zX", "PK"];

/** Each folder is one run, and so is each zip. The loose files together are one. */
export function grouped(picked: Picked[]): Map<string, Picked[]> {
  const runs = new Map<string, Picked[]>();
  const used = picked.filter(([path]) => picked.length === 1 || !IDLE.test(path));
  const isLoose = (path: string) => !path.includes("/") && !/\.zip$/i.test(path);
  const [loose = ""] = used.find(([path]) => isLoose(path)) ?? [];
  for (const entry of used) {
    const name = isLoose(entry[0]) ? loose : (entry[0].split("/")[0] ?? "");
    runs.set(name, [...(runs.get(name) ?? []), entry]);
  }
  return runs;
}

/** A report of 100 MB packs to a few, and the server unpacks any file that starts as a gzip does. */
async function packed(file: File): Promise<Blob> {
  const start = String.fromCharCode(...new Uint8Array(await file.slice(0, 4).arrayBuffer()));
  if (file.size < 100_000 || PACKED.some((signature) => start.startsWith(signature))) return file;
  return new Response(file.stream().pipeThrough(new CompressionStream("gzip"))).blob();
}

export async function sourcesOf(picked: Picked[], held: Source[]): Promise<Source[]> {
  let bytes = held.flatMap(({ files }) => files).reduce((sum, { content }) => sum + 0.75 * content.length, 0);
  const sources: Source[] = [];
  for (const [name, entries] of grouped(picked)) {
    const files = [];
    for (const [path, file] of entries) {
      const blob = await packed(file);
      bytes += blob.size;
      if (bytes > MOST_BYTES)
        throw new Failure(
          `With ${path}, the files pass ${MOST_BYTES / 1e6} MB once packed. Choose only the run's results, or use hcrlab import.`,
        );
      files.push({ name: path, content: await base64(blob) });
    }
    sources.push({ name, files });
  }
  return sources;
}

async function within(entry: FileSystemEntry): Promise<Picked[]> {
  if (entry.isFile)
    return [
      [entry.fullPath.slice(1), await new Promise((...ends) => (entry as FileSystemFileEntry).file(...ends))],
    ];
  const [reader, picked] = [(entry as FileSystemDirectoryEntry).createReader(), [] as Picked[]];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (!batch.length) return picked;
    for (const inner of batch) picked.push(...(await within(inner)));
  }
}

export const chosen = (files: File[]) =>
  files.map((file): Picked => [file.webkitRelativePath || file.name, file]);

/** Call it while the drop is being handled: its entries are gone afterwards. */
export async function dropped(transfer: DataTransfer): Promise<Picked[]> {
  const entries = [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  return entries.length ? (await Promise.all(entries.map(within))).flat() : chosen([...transfer.files]);
}
