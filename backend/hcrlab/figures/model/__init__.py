"""Figures of one operating model."""

from collections.abc import Callable

from hcrlab.figures.model import production
from hcrlab.figures.model.biology import productivity, selectivity
from hcrlab.figures.model.history import history
from hcrlab.figures.style import Spec
from hcrlab.fishery import Fishery

__all__ = ["model_figures"]


def model_figures(fishery: Fishery, om: str, narrow: bool) -> dict[str, Spec]:
    figures: list[Callable[[Fishery, str, bool], Spec]] = [history, selectivity, productivity]
    if fishery.models[om].production:
        figures = [production.history, production.productivity]
    return {figure.__name__: figure(fishery, om, narrow) for figure in figures}
