"""Figures that set several rules side by side."""

from collections.abc import Callable

from hcrlab.errors import unknown
from hcrlab.figures.compare.board import ComparisonBoard
from hcrlab.figures.compare.kobe import kobe
from hcrlab.figures.compare.overview import boxes, tradeoff
from hcrlab.figures.compare.profiles import parallel, radar
from hcrlab.figures.compare.settling import settling
from hcrlab.figures.compare.through_time import risk, worms
from hcrlab.figures.style import Spec

__all__ = ["FIGURES", "ComparisonBoard", "draw"]

FIGURES: dict[str, Callable[[ComparisonBoard], Spec]] = {
    figure.__name__: figure for figure in (tradeoff, boxes, worms, risk, kobe, parallel, radar, settling)
}


def draw(name: str, board: ComparisonBoard) -> Spec:
    if name not in FIGURES:
        raise unknown("figures", "figure", name, FIGURES)
    return FIGURES[name](board)
