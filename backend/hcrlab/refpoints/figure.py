"""Yield, stock and risk against F."""

from collections.abc import Sequence

from hcrlab.figures.fit.frame import amount_axis
from hcrlab.figures.grid import Panel, grid
from hcrlab.figures.style import (
    CONTRAST,
    DANGER,
    INK,
    LIVE,
    REFERENCE,
    Spec,
    axis,
    faded,
    legend_on_top,
    note,
    numbers,
)
from hcrlab.refpoints.points import EVEN, PRECAUTIONARY, SimulatedPoints
from hcrlab.refpoints.simulation import AtF, ScanName, Spread

SCANS: dict[ScanName, tuple[str, Spec]] = {
    "constant": ("Constant F, with advice error", {"color": LIVE}),
    "rule": ("With the trigger too", {"color": CONTRAST, "dash": "dash"}),
    "exact": ("Constant F, with no error", {"color": REFERENCE, "dash": "dot"}),
}
BEYOND = 1.4  # how far the axis goes past the highest reference point


def against_f(points: SimulatedPoints, narrow: bool) -> Spec:
    quantity, constant = points.settings.maximise, points.scans["constant"]
    titles = [f"Long-term {quantity}, t a year", f"Spawning stock, {points.spawning_unit}", "Years below Blim, %"]
    margin = {"l": 76, "r": 66, "t": 96 if narrow else 56, "b": 46}
    figure, panels = grid(titles, 1, (0.1, 80), 280, margin=margin, **legend_on_top())
    yields, stock, risk = panels
    _band(yields, constant, [getattr(row, quantity) for row in constant])
    _band(stock, constant, [row.ssb for row in constant])
    for name, rows in points.scans.items():
        label, line = SCANS[name]
        series = ([getattr(row, quantity).median for row in rows], [row.ssb.median for row in rows])
        for panel, values in zip(panels, (*series, [100 * row.risk for row in rows]), strict=True):
            drawn = {"x": numbers([row.f for row in rows]), "y": numbers(values), "mode": "lines", "line": line}
            panel.add(drawn | {"name": label, "showlegend": panel is yields})
    sought = (points.fmsy_uncapped, points.fp05, points.flim)
    last = constant[-1].f if None in sought else min(BEYOND * max(f or 0 for f in sought), constant[-1].f)
    ages = f"Target F, ages {points.fbar_ages[0]} to {points.fbar_ages[1]}"
    across = axis(ages, range=[0, last or constant[-1].f], hoverformat=".3f")
    yields.axes(across, amount_axis(""))
    # The unfished stock may be so large that it would flatten the limit and the trigger onto the axis.
    top = min(constant[0].ssb.high, 3 * max(points.ssb_at_fmsy or points.ssb_unfished, points.trigger or points.limit))
    stock.axes(across, amount_axis("") | {"range": [0, max(top, 1.2 * (points.trigger or points.limit))]})
    risk.axes(across, axis(range=[0, 100], hoverformat=".1f"))
    stock.level(points.limit, "Blim", danger=True, lift=-5 if points.trigger else 0)
    if points.trigger:
        stock.level(points.trigger, "Btrigger", lift=5)
    for level in (PRECAUTIONARY, EVEN):
        risk.level(100 * level, f"{level:.0%}")
    for panel in (yields, stock):
        _mark(panel, points.fmsy, "Fmsy", INK, "left")
    _mark(risk, points.fp05, "Fp.05", INK, "right")
    _mark(risk, points.flim, "Flim", DANGER, "left", 0.3)
    return figure


def _band(panel: Panel, rows: Sequence[AtF], spreads: Sequence[Spread]) -> None:
    edge = {"x": numbers([row.f for row in rows]), "mode": "lines", "line": {"width": 0}}
    panel.add(edge | {"y": numbers([spread.low for spread in spreads]), "name": "5th percentile"})
    filled = {"fill": "tonexty", "fillcolor": faded(LIVE, 0.14), "name": "95th percentile"}
    panel.add(edge | filled | {"y": numbers([spread.high for spread in spreads])})


def _mark(panel: Panel, f: float | None, label: str, colour: str, anchor: str, height: float = 0.94) -> None:
    if f:
        across, up, layout = f"x{panel.suffix}", f"y{panel.suffix} domain", panel.figure["layout"]
        line = {"type": "line", "xref": across, "x0": f, "x1": f, "yref": up, "y0": 0, "y1": 1}
        layout["shapes"].append(line | {"line": {"color": colour, "width": 1}})
        layout["annotations"].append(
            note(f" {label} {f:.3f} ", f, height, across, up, colour, xanchor=anchor, bgcolor=faded("#ffffff", 0.8))
        )
