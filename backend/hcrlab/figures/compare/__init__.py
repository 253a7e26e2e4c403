"""Figures that set several rules side by side."""

from collections.abc import Callable

from hcrlab.errors import unknown
from hcrlab.figures.compare.board import Board
from hcrlab.figures.compare.overview import boxes, tradeoff
from hcrlab.figures.compare.through_time import risk, worms
from hcrlab.figures.style import Spec

__all__ = ["FIGURES", "Board", "draw"]

FIGURES: dict[str, Callable[[Board], Spec]] = {figure.__name__: figure for figure in (tradeoff, boxes, worms, risk)}


def draw(name: str, board: Board) -> Spec:
    if name not in FIGURES:
        raise unknown("figures", "figure", name, FIGURES)
    return FIGURES[name](board)
