import { frameOf, move } from "./move";
import { type Axis, CONFIG, type Figure, loadPlotly, type Plot } from "./plotly";

/** Draws one chart again and again, as cheaply as each change allows. */
export class Painter {
  private view = "";
  private frame = "";
  private drawn: string[] = [];
  private zooms = 0;
  private ranges = new Map<string, [number, number]>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private plot: Plot) {}

  /** While `steady` stays the same, an axis that has had to grow does not shrink back, and a zoom is kept. */
  draw(figure: Figure, steady: string | undefined, zoom: boolean): Promise<unknown> {
    const { meta, ...layout } = structuredClone(figure.layout);
    const view = `${steady} ${meta?.across} ${Object.keys(layout)}`;
    if (steady === undefined || view !== this.view) this.ranges.clear();
    this.view = view;
    this.holdAxes(layout);
    Object.assign(layout, { uirevision: steady && steady + this.zooms, dragmode: zoom ? "zoom" : false });
    const frame = JSON.stringify([this.zooms, figure.data.map(frameOf), layout]);

    const paint = async () => {
      const plotly = await loadPlotly();
      const drawn = figure.data.map((trace) => JSON.stringify(trace));
      const changed = drawn.map((trace, place) => trace !== this.drawn[place]);
      const sameFrame = frame === this.frame;
      this.frame = "";
      if (!(sameFrame && move(this.plot, figure.data, changed)))
        await plotly.react(this.plot, structuredClone(figure.data), layout, CONFIG);
      Object.assign(this, { frame, drawn });
    };
    this.queue = this.queue.then(paint, paint);
    return this.queue;
  }

  /** Forget a zoom at the next drawing. */
  unzoom() {
    this.zooms += 1;
  }

  resize() {
    if (this.drawn.length && this.plot.offsetWidth)
      loadPlotly().then((plotly) => plotly.Plots.resize(this.plot));
  }

  close() {
    if (!this.view) return; // it was never drawn, and a phone must not fetch Plotly to clear it
    this.queue.then(loadPlotly).then(
      (plotly) => plotly.purge(this.plot),
      () => {},
    );
  }

  private holdAxes(layout: Figure["layout"]) {
    for (const [key, axis] of Object.entries(layout as Record<string, Axis>)) {
      if (!/^[xy]axis/.test(key) || !axis.range || axis.range[0] > axis.range[1]) continue;
      const [low, high] = this.ranges.get(key) ?? axis.range;
      axis.range = [Math.min(low, axis.range[0]), Math.max(high, axis.range[1])];
      this.ranges.set(key, [...axis.range]);
    }
  }
}
