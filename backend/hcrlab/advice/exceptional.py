"""New observations against the range that the simulations predicted. Plagányi et al. (2016), Appendix 4."""

import numpy as np
from pydantic import BaseModel, Field

from hcrlab.advice.data import Data
from hcrlab.advice.needs import span
from hcrlab.engine.futures import MOST_YEARS
from hcrlab.engine.loop import predicted_under
from hcrlab.errors import HcrlabError
from hcrlab.rules import Rule
from hcrlab.summary import quantiles


class Checked(BaseModel):
    """One index, from the first year that was projected, in the table's own units."""

    index: str
    label: str
    years: list[int]
    observed: list[float | None]
    low: list[float]
    median: list[float]
    high: list[float]
    flagged: list[int] = Field(description="The years outside the range")


class Exceptional(BaseModel):
    share: float = Field(description="Of simulated futures, within the range")
    series: list[Checked] = []
    observations: int = 0
    chance: float | None = Field(
        None, description="Of at least one flag in these series and years, if the models are right"
    )
    verdict: str
    unjudged: list[str] = []


def check(rule: Rule, data: Data) -> Exceptional:
    fishery, share = data.fishery, rule.exception_range
    years = range(fishery.first_projection_year, data.year)
    new = {
        name: np.array([values[y - data.first_year] if y >= data.first_year else np.nan for y in years])
        for name, values in data.series.items()
        if name in fishery.indices
    }
    silent = [name for name, values in new.items() if np.isnan(values).all()]
    new = {name: values for name, values in new.items() if name not in silent}
    if not new or len(years) > MOST_YEARS:
        said = f"the simulations start in {years.start}, and the table has no index value in the years that they cover"
        return Exceptional(share=share, verdict=f"Nothing could be checked: {said}.")
    try:
        predicted = predicted_under(rule, fishery, len(years))
    except HcrlabError as error:
        return Exceptional(share=share, verdict=f"Nothing could be checked: the range could not be simulated. {error}")
    futures, seen = predicted.projection.futures, data.observations()
    series, strayed, count = [], np.zeros(futures.count, np.bool_), 0
    due = [name for name in silent if data.years_of(name) and data.ends[name] >= years.start]
    unjudged = dict.fromkeys(due, f"it has no value from {years.start} on")
    for name, values in new.items():
        expected, label = predicted.expected(name, share, data.years_of(name)), fishery.context.indices[name]
        changes, base = predicted.changes(name, expected.base_years), float(expected.base(seen)[0])
        if np.isnan(base):
            past = predicted.past_years(name)
            unjudged[name] = f"its scale needs a value from at least one year of {span(range(past[0], past[-1] + 1))}"
            continue
        known = ~np.isnan(values)
        strayed |= ((changes < expected.low[:, None]) | (changes > expected.high[:, None]))[known].any(axis=0)
        count += int(known.sum())
        low, median, high = np.exp(
            base + np.array([expected.low, quantiles(changes, futures.weights, [0.5])[0], expected.high])
        )
        series.append(
            Checked(
                index=name, label=label, years=list(years),
                low=low.tolist(), median=median.tolist(), high=high.tolist(),
                observed=[value if own else None for value, own in zip(values.tolist(), known, strict=True)],
                flagged=[years[row] for row in np.flatnonzero((values < low) | (values > high))],
            )
        )  # fmt: skip
    chance = float(strayed.reshape(len(futures.oms), -1).mean(axis=1) @ futures.weights) if series else None
    labels = fishery.context.indices
    return Exceptional(
        share=share,
        series=series,
        observations=count,
        chance=chance,
        verdict=_verdict(series, count, share, chance or 0, [labels[name] for name in unjudged]),
        unjudged=[f"The {labels[name]} cannot be judged: {why}." for name, why in unjudged.items()],
    )


def _verdict(series: list[Checked], count: int, share: float, chance: float, unjudged: list[str]) -> str:
    """With an index unjudged and nothing flagged, it counts no observations, which would read as all clear."""
    gap = f"The check is incomplete: the {' and the '.join(unjudged)} could not be judged. " * bool(unjudged)
    flags = [
        f"the {own.label} in {year} ({'below' if (value or 0) < low else 'above'})"
        for own in series
        for year, value, low in zip(own.years, own.observed, own.low, strict=True)
        if year in own.flagged
    ]
    if unjudged and not flags:
        return f"{gap}Exceptional circumstances cannot be ruled out."
    found = f"{len(flags) or 'None'} of the {count} new observations {'lie' if len(flags) > 1 else 'lies'} outside"
    return (
        f"{gap}{found} the range of {100 * share:g}% of simulated futures{': ' * bool(flags)}{', '.join(flags)}. "
        "Even if the models are right, at least one of so many would lie outside by chance in "
        f"{100 * chance:.0f} of 100 futures."
    )
