"""New observations against the range that the simulations predicted. Plagányi et al. (2016), Appendix 4."""

from typing import Literal

import numpy as np
from pydantic import BaseModel, Field, computed_field

from hcrlab.advice.data import Data, series_of
from hcrlab.advice.wording import each_year, span
from hcrlab.engine.loop import predicted_under
from hcrlab.engine.spec import MAX_YEARS
from hcrlab.errors import HcrlabError
from hcrlab.language import listed, tr, tr_plural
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
    caution: str = Field("", description="How much to make of a flag, if there is one")

    @computed_field  # type: ignore[prop-decorator]
    @property
    def status(self) -> Literal["clear", "flagged", "incomplete", "unchecked"]:
        if any(checked.flagged for checked in self.series):
            return "flagged"
        return "incomplete" if self.unjudged else "clear" if self.series else "unchecked"

    def finding(self) -> str:
        """The verdict in one line, to stand beside the TAC."""
        flags = sum(len(checked.flagged) for checked in self.series)
        if flags and self.unjudged:
            return tr_plural(
                "Possible exceptional circumstances: {count} new value is out of range, and the check is incomplete",
                "Possible exceptional circumstances: {count} new values are out of range, and the check is incomplete",
                flags,
            )
        if flags:
            return tr_plural(
                "Possible exceptional circumstances: {count} new value is out of range",
                "Possible exceptional circumstances: {count} new values are out of range",
                flags,
            )
        if self.unjudged:
            return tr("The check for exceptional circumstances is incomplete")
        if self.series:
            return tr("No sign of exceptional circumstances")
        return tr("Exceptional circumstances could not be checked")

    def in_words(self) -> list[str]:
        return [sentence for sentence in (self.verdict, *self.unjudged, self.caution) if sentence]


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
    if not new or len(years) > MAX_YEARS:
        said = tr("The table has no index value in the years simulated, which start in {year}.", year=years.start)
        return Exceptional(share=share, verdict=said)
    try:
        predicted = predicted_under(rule, fishery, len(years))
    except HcrlabError as error:
        return Exceptional(share=share, verdict=tr("The range could not be simulated. {why}", why=error))
    futures, seen = predicted.projection.futures, data.observations()
    series, strayed, count = [], np.zeros(futures.count, np.bool_), 0
    due = [name for name in silent if data.years_of(name) and data.ends[name] >= years.start]
    labels = series_of(fishery)
    unjudged = [
        tr("The {series} cannot be judged: it has no value from {year} on.", series=labels[name], year=years.start)
        for name in due
    ]
    for name, values in new.items():
        expected, label = predicted.expected(name, share, data.years_of(name)), labels[name]
        changes, base = predicted.changes(name, expected.base_years), float(expected.base(seen)[0])
        if np.isnan(base):
            past = predicted.past_years(name)
            unjudged.append(
                tr(
                    "The {series} cannot be judged: its scale needs a value from at least one year of {years}.",
                    series=label,
                    years=span(range(past[0], past[-1] + 1)),
                )
            )
            continue
        # An index that is not yearly has no range in the years between.
        simulated = np.isfinite(expected.low)
        if between := [years[row] for row in np.flatnonzero(~simulated & ~np.isnan(values))]:
            unjudged.append(
                tr(
                    "The {series} cannot be judged in {years}, when the simulations do not take it.",
                    series=label,
                    years=each_year(between),
                )
            )
        known = ~np.isnan(values) & simulated
        if not known.any():
            continue
        strayed |= ((changes < expected.low[:, None]) | (changes > expected.high[:, None]))[known].any(axis=0)
        count += int(known.sum())
        low, median, high = np.exp(
            base + np.array([expected.low, quantiles(changes, futures.weights, [0.5])[0], expected.high])[:, simulated]
        )
        values, known, shown = values[simulated], known[simulated], np.array(years)[simulated].tolist()
        series.append(
            Checked(
                index=name, label=label, years=shown,
                low=low.tolist(), median=median.tolist(), high=high.tolist(),
                observed=[value if is_known else None for value, is_known in zip(values.tolist(), known, strict=True)],
                flagged=[shown[row] for row in np.flatnonzero((values < low) | (values > high))],
            )
        )  # fmt: skip
    chance = float(strayed.reshape(len(futures.oms), -1).mean(axis=1) @ futures.weights) if series else None
    caution = tr(
        "Even if the models are right, {count:.0f} futures in 100 have a value out of range by chance.",
        count=100 * (chance or 0),
    )
    return Exceptional(
        share=share,
        series=series,
        observations=count,
        chance=chance,
        verdict=_verdict(series, count, share, complete=not unjudged),
        unjudged=unjudged,
        caution=caution if any(checked.flagged for checked in series) else "",
    )


def _verdict(series: list[Checked], count: int, share: float, complete: bool) -> str:
    """With an index unjudged and nothing flagged, it counts no observations, which would read as all clear."""
    flags = [
        tr("the {series} in {year} (below)", series=checked.label, year=year)
        if (value or 0) < low
        else tr("the {series} in {year} (above)", series=checked.label, year=year)
        for checked in series
        for year, value, low in zip(checked.years, checked.observed, checked.low, strict=True)
        if year in checked.flagged
    ]
    if flags:
        return tr_plural(
            "{count} of {total} new values lies outside the range of {share:g}% of simulated futures: {values}.",
            "{count} of {total} new values lie outside the range of {share:g}% of simulated futures: {values}.",
            len(flags),
            total=count,
            share=100 * share,
            values=listed(flags),
        )
    if not complete:
        return tr("Exceptional circumstances cannot be ruled out.")
    return tr_plural(
        "The {count} new value lies within the range of {share:g}% of simulated futures.",
        "All {count} new values lie within the range of {share:g}% of simulated futures.",
        count,
        share=100 * share,
    )
