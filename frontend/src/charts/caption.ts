import { createContext } from "preact";
import type { Figure } from "./plotly";

/** What the charts of a screen were made from. A saved chart carries it, since it leaves the page behind. */
export const Caption = createContext("");

const LINE = 13;
const LETTER = 5.2;

/** The figure with the caption in a strip added below it. */
export function captioned(figure: Figure, caption: string, size: { width: number; height: number }) {
  const lines =
    caption.match(new RegExp(`\\S.{0,${Math.floor(size.width / LETTER) - 4}}(?=\\s|$)`, "g")) ?? [];
  const strip = lines.length * LINE + 8;
  const layout = structuredClone(figure.layout) as {
    margin: { l: number; b: number };
    annotations?: object[];
  };
  const text = lines.map((line) => line.replaceAll("&", "&amp;").replaceAll("<", "&lt;")).join("<br>");
  const place = {
    xref: "paper",
    x: 0,
    xanchor: "left",
    xshift: 4 - layout.margin.l,
    yref: "paper",
    y: 0,
    yanchor: "top",
  };
  const note = {
    ...place,
    yshift: -layout.margin.b,
    text,
    align: "left",
    showarrow: false,
    font: { size: 10 },
  };
  layout.annotations = [...(layout.annotations ?? []), note];
  layout.margin.b += strip;
  return { figure: { data: figure.data, layout }, height: size.height + strip };
}
