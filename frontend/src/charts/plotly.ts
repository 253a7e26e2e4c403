/** The little of Plotly that the pages use. Figures are specified in Python. */

export interface Trace {
  [key: string]: unknown;
  type?: string;
  name?: string;
  x?: (number | string | null)[];
  y?: (number | string | null)[];
  meta?: { panel?: string; name?: string; worm?: number; rules?: number[]; [key: string]: unknown };
}

export interface Axis {
  range?: [number, number];
  title?: { text?: string };
}

export interface Figure {
  data: Trace[];
  layout: Record<string, unknown>;
}

export interface PlotEvent {
  points?: { data: Trace; pointNumber: number }[];
}

export interface Plot extends HTMLDivElement {
  layout?: Figure["layout"];
  on?: (event: "plotly_click" | "plotly_relayout", listener: (event: PlotEvent) => void) => void;
}

interface Plotly {
  react(plot: Plot, data: Trace[], layout: object, config: object): Promise<unknown>;
  animate(plot: Plot, frame: { data: Trace[] }, options: object): Promise<unknown>;
  purge(plot: Plot): void;
  downloadImage(figure: Figure, options: object): Promise<unknown>;
  Plots: { resize(plot: Plot): Promise<unknown> };
}

export const CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  doubleClick: "reset",
};

const LOADING_MS = 180_000; // after which a chart says that it could not be drawn

let loading: Promise<Plotly> | undefined;

/** The server gives the copy from its own Python package, so the versions agree. */
export function loadPlotly(): Promise<Plotly> {
  loading ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: "/plotly.min.js" });
    script.onload = () => resolve((window as unknown as { Plotly: Plotly }).Plotly);
    script.onerror = (error) => {
      loading = undefined;
      reject(error);
    };
    setTimeout(reject, LOADING_MS);
    document.head.append(script);
  });
  return loading;
}
