"""A figure of several panels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from hcrlab.figures.style import DANGER, INK, MUTED, TYPE_SIZE, Spec, axis, layout, note, text


@dataclass(frozen=True)
class Panel:
    """One pair of axes, and what is drawn on it."""

    figure: Spec
    suffix: str
    title: str

    def add(self, trace: Spec) -> None:
        """`meta` names the panel, for the download of a chart's numbers."""
        placed = {"xaxis": f"x{self.suffix}", "yaxis": f"y{self.suffix}", "meta": {"panel": self.title}}
        self.figure["data"].append({"type": "scatter", "showlegend": False} | placed | trace)

    def titled(self, title: str) -> "Panel":
        """The same panel, under another name in the download."""
        return replace(self, title=title)

    def axes(self, x: Spec, y: Spec) -> None:
        self.figure["layout"][f"xaxis{self.suffix}"] |= x
        self.figure["layout"][f"yaxis{self.suffix}"] |= y

    def level(self, value: float, label: str, danger: bool = False, lift: int = 0) -> None:
        """A labelled horizontal line, with its label in the margin to the right, `lift` pixels up."""
        across, up = f"x{self.suffix} domain", f"y{self.suffix}"
        colour = DANGER if danger else MUTED
        line = {"color": colour, "width": 1.5 if danger else 1, "dash": "solid" if danger else "dot"}
        shape = {"type": "line", "xref": across, "x0": 0, "x1": 1, "yref": up, "y0": value, "y1": value}
        self.figure["layout"]["shapes"].append(shape | {"line": line})
        self.figure["layout"]["annotations"].append(
            note(label, 1, value, across, up, colour, xanchor="left", xshift=4, yshift=lift)
        )

    def shade_until(self, year: float, first: float) -> None:
        """Set the past apart."""
        place = {
            "xref": f"x{self.suffix}",
            "x0": first,
            "x1": year,
            "yref": f"y{self.suffix} domain",
            "y0": 0,
            "y1": 1,
        }
        shape = {"type": "rect", "fillcolor": "rgba(28,40,51,0.05)", "line": {"width": 0}, "layer": "below"}
        self.figure["layout"]["shapes"].append(shape | place)


def grid(
    titles: Sequence[str | None],
    columns: int,
    gap: tuple[float, float] = (0.11, 62),
    panel_height: int | None = None,
    **more: Any,
) -> tuple[Spec, list[Panel]]:
    """An empty figure and its panels. A title of None leaves its place blank.

    `gap` is across, as a fraction, and down: in pixels with a `panel_height`, and else as a fraction of a
    height that the page chooses.
    """
    columns = min(columns, max(len(titles), 1))
    rows = max(math.ceil(len(titles) / columns), 1)
    figure: Spec = {"data": [], "layout": layout(shapes=[], annotations=[], **more)}
    gaps = gap
    if panel_height:
        margin, height = figure["layout"]["margin"], rows * panel_height - gap[1]
        figure["layout"]["height"] = height + margin["t"] + margin["b"]
        gaps = (gap[0], gap[1] / height)
    wide, high = ((1 - gap * (count - 1)) / count for gap, count in zip(gaps, (columns, rows), strict=True))
    panels = []
    for number, title in enumerate(titles):
        row, column = divmod(number, columns)
        suffix = str(number + 1) if number else ""
        left, top = column * (wide + gaps[0]), 1 - row * (high + gaps[1])
        panels.append(Panel(figure, suffix, title or ""))
        if title is None:
            continue
        figure["layout"][f"xaxis{suffix}"] = axis(domain=[left, min(left + wide, 1)], anchor=f"y{suffix}")
        figure["layout"][f"yaxis{suffix}"] = axis(domain=[max(top - high, 0), top], anchor=f"x{suffix}")
        heading = note(
            f"<b>{text(title, round(128 * wide) + 4)}</b>",
            left,
            top,
            "paper",
            "paper",
            INK,
            xanchor="left",
            yanchor="bottom",
        )
        figure["layout"]["annotations"].append(heading | {"font": {"size": TYPE_SIZE + 1, "color": INK}})
    return figure, panels
