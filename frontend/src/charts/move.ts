/**
 * Moves the lines and points of a drawn figure, and leaves its axes, legend and labels as they are.
 *
 * `Plotly.animate` first works out the defaults of the whole figure again, which is three quarters of its time, and
 * lifts the traces that it moves above the rest. So this calls its last two steps alone. They are not public: if a
 * release of Plotly changes them, `move` gives up, and a browser test fails.
 */

import type { Plot, Trace } from "./plotly";

interface Subplot {
  plot: { select(selector: string): unknown };
}

/** A trace with Plotly's defaults filled in, and the module that draws its type. */
interface FullTrace extends Trace {
  _module: {
    calc(plot: Plot, trace: FullTrace): object[];
    plot(plot: Plot, subplot: Subplot, points: object[][], layer: unknown, transition: { duration: 0 }): void;
  };
}

interface Drawn extends Plot {
  data: Trace[];
  calcdata: object[][];
  _fullData: FullTrace[];
  _fullLayout: { _plots: Record<string, Subplot>; _rehover?: () => void };
}

/** What a slider moves. `color` is the marker's. */
const VALUES = ["x", "y", "hovertext", "color"];

/** A trace without what `move` can change. */
export function frameOf(trace: Trace): Trace {
  const frame: Trace = { ...trace, marker: trace.marker && frameOf(trace.marker as Trace) };
  for (const key of VALUES) if (Array.isArray(trace[key])) frame[key] = trace[key].length;
  if (typeof trace.textposition === "string") frame.textposition = "";
  return frame;
}

function copyValues(from: Trace, to: Trace) {
  for (const key of VALUES) if (Array.isArray(from[key])) to[key] = [...from[key]];
  if (typeof from.textposition === "string") to.textposition = from.textposition;
  if (from.marker && to.marker) copyValues(from.marker as Trace, to.marker as Trace);
}

/** The places of traces that must be drawn together: a band is filled from the trace before it. */
function groupsOf(data: Trace[]): number[][] {
  const groups: number[][] = [];
  for (const [place, { fill }] of data.entries()) {
    if (!place || !String(fill).startsWith("tonext")) groups.push([]);
    groups.at(-1)?.push(place);
  }
  return groups;
}

function redraw(plot: Drawn, data: Trace[], group: number[]) {
  const points = group.map((place) => {
    const trace = plot._fullData[place] as FullTrace;
    for (const to of [plot.data[place], trace]) copyValues(data[place] as Trace, to as Trace);
    const [first, ...rest] = trace._module.calc(plot, trace);
    plot.calcdata[place] = [{ t: {}, ...first, trace }, ...rest];
    return plot.calcdata[place];
  });
  const { _module, xaxis, yaxis } = plot._fullData[group[0] as number] as FullTrace;
  const subplot = plot._fullLayout._plots[`${xaxis}${yaxis}`] as Subplot;
  _module.plot(plot, subplot, points, subplot.plot.select(".scatterlayer"), { duration: 0 });
}

/** Whether it could. Each trace's frame must be as it was; `changed` says which of them have new values. */
export function move(plot: Plot, data: Trace[], changed: boolean[]): boolean {
  const drawn = plot as Drawn;
  const plain = ({ type, error_x, error_y }: Trace) => type === "scatter" && !error_x && !error_y;
  if (!data.every((trace, place) => !changed[place] || plain(trace))) return false;
  try {
    for (const group of groupsOf(data)) if (group.some((place) => changed[place])) redraw(drawn, data, group);
    drawn._fullLayout._rehover?.();
    return true;
  } catch (error) {
    console.error(error);
    return false;
  }
}
