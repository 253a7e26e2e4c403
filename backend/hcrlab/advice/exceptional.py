"""New observations against the range that the simulations predicted. Plagányi et al. (2016), Appendix 4."""

import numpy as np
from pydantic import BaseModel, Field

from hcrlab.advice.data import Data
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
    new = {name: values for name, values in new.items() if not np.isnan(values).all()}
    if not new or len(years) > MOST_YEARS:
        said = f"The simulations start in {years.start}, and the table has no index value in the years that they cover."
        return Exceptional(share=share, verdict=said)
    try:
        predicted = predicted_under(rule, fishery, len(years))
    except HcrlabError as error:
        return Exceptional(share=share, verdict=f"The range could not be simulated: {error}")
    futures, seen = predicted.projection.futures, data.observations()
    series, unjudged, strayed, count = [], [], np.zeros(futures.count, np.bool_), 0
    for name, values in new.items():
        expected, changes, label = (
            predicted.expected(name, share),
            predicted.changes(name),
            fishery.context.indices[name],
        )
        base = float(expected.base(seen)[0])
        if np.isnan(base):
            needed = ", ".join(map(str, expected.base_years))
            unjudged.append(f"The {label} cannot be judged: its values for {needed} are needed to set its scale.")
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
    verdict = _verdict(series, count, share, chance or 0) if series else "No new observation can be judged."
    return Exceptional(
        share=share, series=series, observations=count, chance=chance, verdict=verdict, unjudged=unjudged
    )


def _verdict(series: list[Checked], count: int, share: float, chance: float) -> str:
    flags = [
        f"the {own.label} in {year} ({'below' if (value or 0) < low else 'above'})"
        for own in series
        for year, value, low in zip(own.years, own.observed, own.low, strict=True)
        if year in own.flagged
    ]
    found = f"{len(flags) or 'None'} of the {count} new observations {'lie' if len(flags) > 1 else 'lies'} outside"
    return (
        f"{found} the range of {100 * share:g}% of simulated futures{': ' * bool(flags)}{', '.join(flags)}. "
        "Even if the models are right, at least one of so many would lie outside by chance in "
        f"{100 * chance:.0f} of 100 futures."
    )
