import type { ComponentChildren } from "preact";
import { useContext, useLayoutEffect, useRef, useState } from "preact/hooks";
import { Terms } from "../help/Terms";
import { download } from "../shell/download";
import { Caption, captioned } from "./caption";
import { Painter } from "./draw";
import { chartCsv } from "./numbers";
import { type Figure, loadPlotly, type Plot, type Trace } from "./plotly";

interface Props {
  name: string;
  title: string;
  figure: unknown;
  steady?: string;
  zoom?: boolean;
  onPick?: (trace: Trace, point: number) => void;
  children?: ComponentChildren;
}

export function Chart({ name, title, figure, steady, zoom, onPick, children }: Props) {
  const plot = useRef<Plot>(null);
  const kept = useRef<{ painter?: Painter; onPick?: Props["onPick"]; listening?: boolean }>({}).current;
  const [failed, setFailed] = useState(false);
  const [zoomed, setZoomed] = useState(false);
  const [resets, setResets] = useState(0);
  const caption = useContext(Caption);
  const spec = figure as Figure | undefined;
  kept.onPick = onPick;

  useLayoutEffect(() => {
    const element = plot.current as Plot;
    const painter = new Painter(element);
    kept.painter = painter;
    const observer = new ResizeObserver(() => painter.resize());
    observer.observe(element);
    return () => {
      observer.disconnect();
      painter.close();
    };
  }, []);

  useLayoutEffect(() => {
    const element = plot.current as Plot;
    if (!spec) return;
    kept.painter?.draw(spec, steady, Boolean(zoom)).then(
      () => {
        if (!kept.listening) {
          element.on?.(
            "plotly_click",
            ({ points: [point] = [] }) => point && kept.onPick?.(point.data, point.pointNumber),
          );
          element.on?.("plotly_relayout", (event) => {
            if (Object.keys(event).some((key) => key.endsWith("range[0]"))) setZoomed(true);
          });
          kept.listening = true;
        }
        setFailed(false);
        element.dispatchEvent(new CustomEvent("drawn", { bubbles: true, detail: name }));
      },
      () => setFailed(true),
    );
  }, [spec, steady, zoom, resets]);

  function zoomOut() {
    kept.painter?.unzoom();
    setZoomed(false);
    setResets(resets + 1);
  }

  async function save(format: string) {
    const element = plot.current as Plot;
    if (format === "csv") return download(chartCsv(spec as Figure, caption), `hcrlab-${name}.csv`);
    const size = { width: element.clientWidth, height: element.clientHeight };
    const { figure, height } = captioned(
      { ...(spec as Figure), layout: element.layout ?? {} },
      caption,
      size,
    );
    const options = { format, filename: `hcrlab-${name}`, ...size, height, scale: format === "png" ? 3 : 1 };
    await (await loadPlotly()).downloadImage(figure, options);
  }

  const height = spec?.layout.height as number | undefined;
  return (
    <figure class={`chart ${name}`} aria-label={title}>
      <div class="heading">
        <h2>
          <Terms text={title} />
        </h2>
        <span class="saves">
          {zoomed && (
            <button type="button" class="quiet" onClick={zoomOut}>
              Zoom out
            </button>
          )}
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
