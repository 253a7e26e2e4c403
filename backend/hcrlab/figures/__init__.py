"""Each figure is defined once, as a plain Plotly specification, for the browser, reports and notebooks."""

from collections.abc import Callable

from hcrlab.errors import unknown
from hcrlab.figures.boxes import boxes, boxes_by_om
from hcrlab.figures.cloud import tradeoff
from hcrlab.figures.diagram import diagram
from hcrlab.figures.panels import biomass, indices, sectors
from hcrlab.figures.style import Spec
from hcrlab.figures.view import View
from hcrlab.figures.worms import worms

__all__ = ["FIGURES", "TUNE_FIGURES", "Spec", "View", "draw"]

FIGURES: dict[str, Callable[[View], Spec]] = {
    figure.__name__: figure for figure in (tradeoff, worms, diagram, biomass, sectors, indices, boxes, boxes_by_om)
}
TUNE_FIGURES = ["tradeoff", "worms", "diagram"]


def draw(name: str, view: View) -> Spec:
    if name not in FIGURES:
        raise unknown("figures", "figure", name, FIGURES)
    return FIGURES[name](view)
