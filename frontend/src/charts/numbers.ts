import type { Axis, Figure, Trace } from "./plotly";

const BOX = {
  lowerfence: "lowest",
  q1: "25% point",
  median: "median",
  q3: "75% point",
  upperfence: "highest",
};

type Cell = string | number | null | undefined;

/** Labels were escaped for Plotly. */
const plain = (label = "") => new DOMParser().parseFromString(label, "text/html").body.textContent ?? "";

function cell(value: Cell): string {
  if (typeof value !== "string") return String(value ?? "");
  // A leading apostrophe keeps a spreadsheet from running text as a formula.
  return `"${(/^\s*[=+\-@]/.test(value) ? `'${value}` : value).replaceAll('"', '""')}"`;
}

function rowsOf(trace: Trace, layout: Figure["layout"]): Cell[][] {
  const title = (letter: string) => {
    const key = `${letter}axis${String(trace[`${letter}axis`] ?? "").slice(1)}`;
    return plain((layout[key] as Axis | undefined)?.title?.text);
  };
  const start = [trace.meta?.panel ?? "", trace.meta?.name ?? plain(trace.name)];
  if (trace.type === "box") {
    return Object.entries(BOX).map(([key, words]) => [
      ...start,
      words,
      "",
      (trace[key] as number[])[0],
      title("x"),
    ]);
  }
  const colours = (trace.marker as { color?: unknown } | undefined)?.color;
  return (trace.x ?? []).flatMap((x, point) => {
    const colour = Array.isArray(colours) ? (colours[point] as Cell) : null;
    return x === null ? [] : [[...start, x, title("x"), trace.y?.[point], title("y"), colour]];
  });
}

/** Everything that a chart draws, as CSV with a row per point. */
export function chartCsv({ data, layout }: Figure): Blob {
  const heading = ["panel", "series", "x", "x_axis", "y", "y_axis", "colour_value"];
  const rows = [heading, ...data.flatMap((trace) => rowsOf(trace, layout))];
  const lines = rows.map((row) => heading.map((_, column) => cell(row[column])).join(","));
  return new Blob([`\ufeff${lines.join("\r\n")}\r\n`], { type: "text/csv" });
}
