"""Colours, axes and layout that all figures share."""

import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hcrlab.language import separators, tr
from hcrlab.performance.statistics import Statistic
from hcrlab.rules.candidate import Candidate

Spec = dict[str, Any]

# From the palettes of Okabe and Ito, and of Paul Tol, which colour-blind readers can tell apart.
LIVE, BASELINE, REFERENCE = "#0b63c5", "#16212e", "#66727f"
CONTRAST = "#d55e00"
SAVED = ("#009e73", "#cc79a7", "#e69f00", "#332288", "#999933", "#882255", "#56b4e9", "#117733")
LINES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#55626e")  # for stocks and sexes
INK, MUTED, GRID, DANGER = "#16212e", "#55626e", "#e9edf1", "#a8231b"
FONT = "Inter, -apple-system, Segoe UI, Roboto, Arial, sans-serif"
TYPE_SIZE = 13  # pixels; nothing is smaller


def colour_of(candidate: Candidate) -> str:
    if candidate.role == "saved":
        return SAVED[(candidate.number - 1) % len(SAVED)]
    return {"pinned": BASELINE, "reference": REFERENCE}.get(candidate.role, LIVE)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def text(words: str, most: int = 200) -> str:
    """People's words, safe from being read as Plotly's markup, and cut to a length."""
    if len(words) > most:
        # Rules of one grid differ only at their ends.
        words = f"{words[: most // 3]}…{words[most // 3 + 1 - most :]}"
    return html.escape(words, quote=False)


def titled(about: Statistic) -> str:
    """A statistic's name and unit, for an axis."""
    return text(f"{about.label} ({spelt_out(about.unit)})")


def spelt_out(unit: str) -> str:
    return tr("tonnes") if unit == "t" else unit


def factor(unit: str) -> float:
    """Fractions are drawn as percentages."""
    return 100.0 if unit == "%" else 1.0


def numbers(values: ArrayLike) -> list[Any]:
    """Nested lists for JSON, to six figures of the largest, with null for what is missing."""
    if isinstance(values, list) and len(values) == 1 and isinstance(values[0], float):  # numpy is slow for one
        return [float(f"{values[0]:.6g}") if math.isfinite(values[0]) else None]
    array = np.asarray(values, dtype=np.float64)
    finite = np.isfinite(array)
    largest = float(np.abs(array).max(where=finite, initial=0))
    rounded = array.round(min(5 - math.floor(math.log10(largest)), 15)) if largest else array
    listed: list[Any] = (rounded if finite.all() else np.where(finite, rounded, None)).tolist()  # type: ignore[call-overload]
    return listed


def steady_top(usual: float, needed: float) -> float:
    """The end of an axis: `usual`, whatever the rule, unless the data would run off it; then in steps."""
    if not needed > usual:
        return usual
    return usual * 1.25 ** math.ceil(math.log(needed / usual, 1.25))


def axis(title: str = "", **more: Any) -> Spec:
    return {
        "title": {"text": title, "standoff": 6, "font": {"size": TYPE_SIZE, "color": MUTED}},
        "gridcolor": GRID,
        "zeroline": False,
        "ticklabelstandoff": 4,
        "showline": True,
        "linecolor": "#b9c2ca",
        "tickfont": {"size": TYPE_SIZE, "color": MUTED},
        **more,
    }


def layout(**more: Any) -> Spec:
    return {
        "font": {"family": FONT, "size": TYPE_SIZE, "color": INK},
        "paper_bgcolor": "#ffffff",
        "plot_bgcolor": "#ffffff",
        "hovermode": "closest",
        "hoverlabel": {"namelength": -1},
        "showlegend": False,
        "separators": separators(),
        "margin": {"l": 62, "r": 12, "t": 30, "b": 46},
        **more,
    }


def headed(figure: Spec, finding: str, about: str = "", notes: Sequence[str] = ()) -> Spec:
    """What the figure shows, in a sentence, and how to read it. A page sets these around it, and reads them aloud."""
    figure["layout"]["meta"] = {"finding": finding, "about": about, "notes": list(notes)}
    return figure


def legend_on_top() -> Spec:
    return {
        "showlegend": True,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yref": "container",
            "yanchor": "top",
            "font": {"size": TYPE_SIZE},
            "itemclick": False,
            "itemdoubleclick": False,
            "traceorder": "normal",
        },
    }


def legend_below(gap: float = 0.14) -> Spec:
    legend = legend_on_top()
    legend["legend"] |= {"y": -gap, "yref": "paper"}
    return legend


def note(words: str, x: float, y: float, xref: str, yref: str, colour: str = MUTED, **more: Any) -> Spec:
    place = {"x": x, "y": y, "xref": xref, "yref": yref}
    return {"text": words, "showarrow": False, "font": {"size": TYPE_SIZE, "color": colour}, **place, **more}
