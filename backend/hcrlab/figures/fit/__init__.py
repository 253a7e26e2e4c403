"""Figures of how well one operating model fits the real data."""

from hcrlab.figures.fit.compositions import composition_residuals, compositions
from hcrlab.figures.fit.refits import profile_figure, retrospective_figure
from hcrlab.figures.fit.series import future_data, index_residuals, indices, recruitment_residuals
from hcrlab.figures.style import Spec
from hcrlab.fishery import Fishery
from hcrlab.fitting.residuals import Residuals

__all__ = ["TITLES", "figures_of", "profile_figure", "retrospective_figure"]

# A title, and how to read the figure.
TITLES: dict[str, tuple[str, str]] = {
    "indices": (
        "Indices: observed and fitted",
        "The line is the model, and it should pass through about 19 in 20 of the bars around the real values.",
    ),
    "index_residuals": (
        "Indices: what the model misses",
        "The misses (residuals) should scatter about zero; years on end on one side mean the model lacks something.",
    ),
    "compositions": (
        "Ages and lengths: observed and fitted",
        "The bars are the samples and the line is the model, each averaged over the years sampled; they should agree.",
    ),
    "composition_residuals": (
        "Ages and lengths: what the model misses",
        "A larger bubble is a larger miss; rows, diagonals or blocks of one kind point to selectivity or recruitment.",
    ),
    "recruitment_residuals": (
        "Good and poor years of recruitment",
        "Above zero there were more young than the spawning stock would lead one to expect, and below it fewer.",
    ),
    "future_data": (
        "Simulated future data beside the real",
        "These futures, under the current TAC, should carry on from the real data and be about as jagged.",
    ),
    "profile": (
        "Which values fit the data",
        "Values where the total lies below the dashed line fit the data (a 95% likelihood profile interval); "
        "if it stays below to one side, the data set no limit there.",
    ),
    "retrospective": (
        "The same fit with the last years left out",
        "Each line stops where its data stop (a retrospective); if the ends all fall on one side of the full fit, "
        "the latest estimate is likely to be off in that direction too.",
    ),
}


def figures_of(fishery: Fishery, om: str, narrow: bool) -> dict[str, Spec]:
    """Those that the fishery has the data for. A model that awaits its fit has none, and a failed one no futures."""
    residuals = Residuals(fishery, om)
    figures: dict[str, Spec] = {}
    if residuals.indices:
        figures |= {draw.__name__: draw(residuals.indices, narrow) for draw in (indices, index_residuals)}
    if residuals.compositions:
        figures |= {
            draw.__name__: draw(residuals.compositions, narrow) for draw in (compositions, composition_residuals)
        }
    if residuals.recruitment:
        figures["recruitment_residuals"] = recruitment_residuals(residuals.recruitment, narrow)
    going_on = [series for series in residuals.indices if series.name in fishery.indices]
    if going_on and (om not in fishery.fits or fishery.fits[om].converged):
        figures["future_data"] = future_data(fishery, om, going_on, narrow)
    return figures
