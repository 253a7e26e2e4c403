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
  // An apostrophe keeps a spreadsheet from running text as a formula. One that splits on semicolons or tabs
  // pays no heed to our quotes, so a cell may also start within the text.
  const inert = value.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@])/g, "$1'");
  return `"${inert.replaceAll('"', '""')}"`;
}

function rowsOf(trace: Trace, layout: Figure["layout"]): Cell[][] {
  const title = (letter: string) => {
    const key = `${letter}axis${String(trace[`${letter}axis`] ?? "").slice(1)}`;
    return plain((layout[key] as Axis | undefined)?.title?.text);
  };
  if (trace.meta?.label) return [];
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
  if (trace.type === "scatterpolar") {
    const [spokes, reach] = [trace.theta as string[], trace.r as number[]];
    return spokes
      .slice(0, -1)
      .map((spoke, point) => [
        ...start,
        plain(spoke.replaceAll("<br>", " ")),
        "",
        reach[point],
        "From 0 at the worst rule to 1 at the best",
      ]);
  }
  const colours = (trace.marker as { color?: unknown } | undefined)?.color;
  const bar = trace.error_y as Record<"array" | "arrayminus", number[]> | undefined;
  return (trace.x ?? []).flatMap((x, point) => {
    const y = trace.y?.[point];
    const name = Array.isArray(trace.text) && trace.text.length > 1 ? plain(trace.text[point]) : start[1];
    const colour = Array.isArray(colours) ? [colours[point] as Cell, plain(colourTitle(layout))] : ["", ""];
    const ends = bar ? [-(bar.arrayminus[point] ?? 0), bar.array[point] ?? 0] : [];
    const range = ends.map((length) => Number((Number(y) + length).toPrecision(6)));
    return x === null ? [] : [[start[0], name, x, title("x"), y, title("y"), ...colour, ...range]];
  });
}

const colourTitle = (layout: Figure["layout"]) =>
  (layout.coloraxis as { colorbar?: Axis })?.colorbar?.title?.text;

/** Everything that a chart draws, as CSV with a row per point. */
export function chartCsv({ data, layout }: Figure, caption: string): Blob {
  const heading = [
    "panel",
    "series",
    "x",
    "x_axis",
    "y",
    "y_axis",
    "colour",
    "colour_axis",
    "y_low",
    "y_high",
  ];
  const rows = [heading, ...data.flatMap((trace) => rowsOf(trace, layout))];
  const last = ["made_from", caption];
  const lines = rows.map((row, line) =>
    [...heading.map((_, column) => row[column]), last[line]].map(cell).join(","),
  );
  return new Blob([`\ufeff${lines.join("\r\n")}\r\n`], { type: "text/csv" });
}
