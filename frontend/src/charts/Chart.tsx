import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { download } from "../shell/download";
import { chartCsv } from "./numbers";
import { type Axis, CONFIG, type Figure, loadPlotly, type Plot, type Trace } from "./plotly";

interface Props {
  name: string;
  title: string;
  figure: unknown;
  /** While this stays the same, an axis that has had to grow does not shrink back, and a zoom is kept. */
  steady?: string;
  zoom?: boolean;
  onPick?: (trace: Trace, point: number) => void;
  children?: ComponentChildren;
}

function holdAxes(layout: Figure["layout"], ranges: Map<string, [number, number]>) {
  for (const [key, axis] of Object.entries(layout as Record<string, Axis>)) {
    if (!/^[xy]axis/.test(key) || !axis.range || axis.range[0] > axis.range[1]) continue;
    const [low, high] = ranges.get(key) ?? axis.range;
    axis.range = [Math.min(low, axis.range[0]), Math.max(high, axis.range[1])];
    ranges.set(key, [...axis.range]);
  }
}

export function Chart({ name, title, figure, steady, zoom, onPick, children }: Props) {
  const plot = useRef<Plot>(null);
  const kept = useRef({ steady, ranges: new Map(), onPick, listening: false }).current;
  const [failed, setFailed] = useState(false);
  const spec = figure as Figure | undefined;
  kept.onPick = onPick;

  useLayoutEffect(() => {
    const element = plot.current;
    if (!element || !spec) return;
    const layout = structuredClone(spec.layout);
    const axes = `${steady} ${Object.keys(layout)}`;
    if (steady === undefined || kept.steady !== axes)
      Object.assign(kept, { steady: axes, ranges: new Map() });
    holdAxes(layout, kept.ranges);
    Object.assign(layout, { uirevision: steady, dragmode: zoom ? "zoom" : false });
    loadPlotly()
      .then((plotly) => plotly.react(element, spec.data, layout, CONFIG))
      .then(() => {
        if (!kept.listening) {
          element.on?.(
            "plotly_click",
            ({ points: [point] }) => point && kept.onPick?.(point.data, point.pointNumber),
          );
          kept.listening = true;
        }
        setFailed(false);
        element.dispatchEvent(new CustomEvent("drawn", { bubbles: true, detail: name }));
      })
      .catch(() => setFailed(true));
  }, [spec, steady, zoom]);

  useLayoutEffect(() => {
    const element = plot.current as Plot;
    const whenDrawn = (act: (plotly: Awaited<ReturnType<typeof loadPlotly>>) => unknown) =>
      kept.listening && loadPlotly().then(act, () => {});
    const observer = new ResizeObserver(
      () => element.offsetWidth && whenDrawn((plotly) => plotly.Plots.resize(element)),
    );
    observer.observe(element);
    return () => {
      observer.disconnect();
      whenDrawn((plotly) => plotly.purge(element));
    };
  }, []);

  async function save(format: string) {
    const element = plot.current as Plot;
    if (format === "csv") return download(chartCsv(spec as Figure), `hcrlab-${name}.csv`);
    const size = {
      width: element.clientWidth,
      height: element.clientHeight,
      scale: format === "png" ? 3 : 1,
    };
    await (await loadPlotly()).downloadImage(element, { format, filename: `hcrlab-${name}`, ...size });
  }

  const height = spec?.layout.height as number | undefined;
  return (
    <figure class={`chart ${name}`} aria-label={title}>
      <div class="heading">
        <h2>{title}</h2>
        <span class="saves">
          {["png", "svg", "csv"].map((format) => (
            <button
              key={format}
              type="button"
              class="quiet"
              disabled={!spec}
              aria-label={`Save “${title}” as ${format.toUpperCase()}`}
              onClick={() => save(format)}
            >
              {format.toUpperCase()}
            </button>
          ))}
        </span>
      </div>
      {failed && <p role="alert">This chart could not be drawn. Reload the page.</p>}
      <div class="plot" ref={plot} style={height ? { height: `${height}px`, flex: "none" } : undefined} />
      {children && <div class="under">{children}</div>}
    </figure>
  );
}
