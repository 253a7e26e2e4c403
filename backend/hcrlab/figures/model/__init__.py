"""Figures of one operating model, at its estimates and with no random deviations."""

from hcrlab.figures.model.biology import productivity, selectivity
from hcrlab.figures.model.history import history

__all__ = ["FIGURES"]

FIGURES = {figure.__name__: figure for figure in (history, selectivity, productivity)}
