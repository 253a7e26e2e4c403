/** The little of Plotly that the pages use. Figures are specified in Python. */

export interface Trace {
  [key: string]: unknown;
  type?: string;
  name?: string;
  x?: (number | string | null)[];
  y?: (number | string | null)[];
  customdata?: number[][];
  meta?: {
    panel?: string;
    name?: string;
    worm?: number;
    rules?: number[];
    /** A cloud's points change this rule, by these parameters. */
    rule?: string;
    keys?: string[];
    /** It only names or joins what other traces draw. */
    label?: boolean;
    [key: string]: unknown;
  };
}

export interface Axis {
  range?: [number, number];
  title?: { text?: string };
}

export interface Figure {
  data: Trace[];
  layout: Record<string, unknown> & { meta?: Heading };
}

/** A figure's `layout.meta`. */
export interface Heading {
  finding?: string;
  about?: string;
  notes?: string[];
  /** The statistic on the trade-off's horizontal axis. */
  across?: string;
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
