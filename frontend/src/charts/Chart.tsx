import type { ComponentChildren } from "preact";
import { useContext, useLayoutEffect, useRef, useState } from "preact/hooks";
import { t } from "../language/messages";
import { download } from "../shell/download";
import { Menu } from "../shell/Menu";
import { Caption, captioned } from "./caption";
import { Painter } from "./draw";
import { chartCsv } from "./numbers";
import { type Figure, loadPlotly, type Plot, type Trace } from "./plotly";

interface Props {
  name: string;
  /** What kind of chart it is. Its heading is the figure's finding, if that has one. */
  title: string;
  figure: unknown;
  steady?: string;
  zoom?: boolean;
  onPick?: (trace: Trace, point: number) => void;
  /** More entries for its menu. */
  options?: ComponentChildren;
  children?: ComponentChildren;
}

export function Chart({ name, title, figure, steady, zoom, onPick, options, children }: Props) {
  const plot = useRef<Plot>(null);
  const kept = useRef<{ painter?: Painter; onPick?: Props["onPick"]; listening?: boolean; spec?: Figure }>(
    {},
  ).current;
  const [failed, setFailed] = useState(false);
  const [zoomed, setZoomed] = useState(false);
  const [resets, setResets] = useState(0);
  const caption = useContext(Caption);
  // A chart that is out of sight is not asked for, and keeps what it last showed.
  kept.spec = (figure as Figure | undefined) ?? kept.spec;
  const { spec } = kept;
  const { finding, about, notes = [] } = spec?.layout.meta ?? {};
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
      [finding, ...notes, caption].filter(Boolean).join(" · "),
      size,
    );
    const image = { format, filename: `hcrlab-${name}`, ...size, height, scale: format === "png" ? 3 : 1 };
    await (await loadPlotly()).downloadImage(figure, image);
  }

  const height = spec?.layout.height as number | undefined;
  return (
    <figure class={`chart ${name}`} aria-label={title}>
      <div class="heading">
        <div>
          <h2>{finding ?? title}</h2>
          {finding && <p class="help">{about || title}</p>}
        </div>
        {zoomed && (
          <button type="button" class="quiet" onClick={zoomOut}>
            {t("Zoom out")}
          </button>
        )}
        <Menu
          label={<span class="dots" />}
          name={t("Options for “{chart}”", { chart: title })}
          class="chart-menu"
        >
          {options}
          {["png", "svg", "csv"].map((format) => (
            <button key={format} type="button" disabled={!spec} onClick={() => save(format)}>
              {t("Save as {format}", { format: format.toUpperCase() })}
            </button>
          ))}
        </Menu>
      </div>
      {failed && <p role="alert">{t("This chart could not be drawn. Reload the page.")}</p>}
      <div
        class="plot"
        role="img"
        aria-label={[title, finding].filter(Boolean).join(". ")}
        ref={plot}
        style={height ? { height: `${height}px`, flex: "none" } : undefined}
      />
      {notes.map((note) => (
        <p key={note} class="help chart-note">
          {note}
        </p>
      ))}
      {children && <div class="under">{children}</div>}
    </figure>
  );
}
