"""Real data that a model has not been fitted to, and the fit that takes them in where it states none of its own."""

import numpy as np

from hcrlab.fishery.fit_plan import FitPlan, IndexFit
from hcrlab.fishery.history import History
from hcrlab.fishery.model import Index, Model
from hcrlab.fishery.values import Varying, leaves


def first_open_year(model: Model) -> int:
    """The first year that no assessment has settled."""
    return max([model.assessed_years.stop, *(year + 1 for year in model.past.recruit_years)])


def years_with_values(history: History, index: str) -> list[int]:
    return [history.years[row] for row in np.flatnonzero(history.indices[index] > 0)]


def with_recruitment_fit(model: Model, history: History) -> Model | None:
    """The model with a fit of the past recruitment that its futures would otherwise draw blind, and of nothing else.

    None if it has no such years, or no real index in them. Each index keeps its stated error: a few values cannot
    tell their own, and would pass off a real change as noise.
    """
    if model.production:
        return None
    residuals = model.recruitment.residuals
    stated = [int(year) + 1 for by_year in residuals.values.values() for year in by_year]
    first = max(first_open_year(model), residuals.random_from or residuals.years.stop, *stated)
    informing = [name for name in history.indices if years_with_values(history, name)[-1] >= first]
    if not informing or history.rates is not None or not _varies(model.recruitment.sigma):
        return None
    # A survey at the very end of the last year counts the recruits of the next.
    last = history.years[-1] + any(model.indices[name].timing == 1 for name in informing)
    estimated = residuals.model_copy(update={"first_year": first, "last_year": last})
    return model.model_copy(
        update={
            "recruitment": model.recruitment.model_copy(update={"residuals": estimated}),
            "fit": FitPlan(indices={name: _as_stated(model.indices[name]) for name in history.indices}),
        }
    )


def _as_stated(index: Index) -> IndexFit:
    return IndexFit(sigma="given", absolute=index.catchability is not None and not index.scale_from_data)


def _varies(sigma: Varying) -> bool:
    return all(leaves(sigma))
