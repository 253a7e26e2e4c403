"""Setting a table against what a rule needs: what stops it, and what it must work around."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hcrlab.advice.data import Data, LackingError, TableError, series_of
from hcrlab.advice.wording import each_year, span
from hcrlab.arrays import Bools, Floats
from hcrlab.errors import refuse
from hcrlab.fishery import Fishery
from hcrlab.language import tr, tr_plural
from hcrlab.rules import Need, Rule
from hcrlab.rules.constraints import is_due, needs_of
from hcrlab.rules.trending import Trending


class Window(NamedTuple):
    """A need, in the years of one table."""

    need: Need
    label: str
    years: range

    def values(self, data: Data) -> Floats:
        return data.series[self.need.series][self.years.start - data.first_year : self.years.stop - data.first_year]


def windows_of(rule: Rule, data: Data) -> list[Window]:
    """Refused, with every reason, if the table cannot serve."""
    context, labels = data.fishery.context, series_of(data.fishery)
    last = Need(rule.sets, 1)
    needs = [need for need in needs_of(rule, context) if need != last or not rule.starts_afresh(data.year)]
    needs = needs if is_due(rule, context, data.year) else [last]
    windows = []
    for need in dict.fromkeys(needs):
        reported = need.as_late_as or need.series
        end = data.ends.get(reported, data.year - 1) - rule.lags.get(reported, 0)
        years = need.years if isinstance(need.years, range) else range(end + 1 - need.years, end + 1)
        if need.by_values:
            years = _back_to_values(data, need.series, years)
        stop = end + 1 if need.onward else min(years.stop, end + 1)
        windows.append(Window(need, labels[need.series], range(years.start, stop) or years))
    problems = {str(problem): problem for window in windows for problem in _problems(window, data)}
    refuse(problems.values())
    return windows


def needs_in_words(rule: Rule, fishery: Fishery) -> list[str]:
    """For a table that is still empty, and so has no years to name."""
    labels = series_of(fishery)
    return list(dict.fromkeys(_in_words(need, labels[need.series]) for need in needs_of(rule, fishery.context)))


def _in_words(need: Need, series: str) -> str:
    if not isinstance(need.years, range):
        return tr_plural(
            "The rule needs the last {series}.",
            "The rule needs the last {count} values of the {series}.",
            need.years,
            series=series,
        )
    if need.onward:
        return tr("The rule needs the {series} from {year} on.", series=series, year=need.years.start)
    return tr("The rule needs the {series} for {years}.", series=series, years=span(need.years))


def _back_to_values(data: Data, name: str, years: range) -> range:
    """Some last years, and as many before them as it takes to have that number of values, as far as there are any."""
    known = data.first_year + np.flatnonzero(~np.isnan(data.series[name]))
    return range(min([years.start, *known[known < years.stop][-len(years) :].tolist()]), years.stop)


def _problems(window: Window, data: Data) -> Iterator[TableError]:
    name, years, whole = window.need.series, window.years, data.series[window.need.series]
    what = {"series": window.label, "years": span(years)}
    if name == "tac" and data.year - 1 in years and np.isnan(whole[-1]):
        yield LackingError("last_tac", tr("The rule needs the TAC of {year}.", year=data.year - 1))
    elif np.isnan(whole).all() and window.need.by_values:
        yield LackingError("data", _in_words(window.need, window.label), name)
    elif np.isnan(whole).all():
        yield LackingError("data", tr("The rule needs the {series} for {years}.", **what), name)
    elif years.start < data.first_year or years.stop > data.year:
        rows = np.flatnonzero(np.isfinite(whole)) + data.first_year
        held = span(range(rows[0], rows[-1] + 1))
        said = tr("The rule needs the {series} for {years}, and the table covers {held}.", held=held, **what)
        yield LackingError("data", said)
    elif isinstance(window.need.years, range) and np.isnan(window.values(data)).all():
        yield LackingError("data", tr("The rule needs the {series} for {years}.", **what))
    elif name in data.ends and (window.need.use == "log trend" or window.need.onward) and 0 in window.values(data):
        # Its logarithm would be passed over, so that a collapse could raise the TAC.
        said = tr(
            "The {series} of {year} is 0, which this rule cannot use. "
            "Leave it empty if nothing was measured, or give a small value if nothing was found.",
            series=window.label,
            year=years[int((window.values(data) == 0).argmax())],
        )
        yield TableError("data", said)
    elif name == "catch" and window.need.onward and np.isnan(window.values(data)).any():
        gap = {"first": years[0], "year": years[int(np.isnan(window.values(data)).argmax())]}
        yield LackingError(
            "data", tr("The rule needs every catch since {first}, and the table has none for {year}.", **gap)
        )
    elif name in ("catch", "tac", "effort") and not (whole > 0).any():
        said = tr("To reopen the fishery, the rule needs the years back to the last {series} above zero.", **what)
        yield LackingError("data", said)


def fallbacks(rule: Rule, windows: list[Window], data: Data) -> list[str]:
    notes: list[str] = []
    for window in windows:
        values = window.values(data)
        unusable = np.isnan(values)
        if window.need.onward:  # a series that starts late lacks nothing
            unusable[: int(np.argmin(unusable))] = False
        if not unusable.any():
            continue
        if window.need.by_values:
            notes += _short_of_values(window, ~unusable)
            continue
        gaps = each_year(window.years[row] for row in np.flatnonzero(unusable))
        notes.append(_short_of_years(window, gaps, int(np.isfinite(values).sum())))
        if window.need.use != "level" and not window.need.onward and isinstance(rule, Trending):
            earlier = _back_to_values(data, window.need.series, window.years)
            if earlier != window.years:
                reach = {"series": window.label, "year": earlier[0]}
                notes.append(
                    tr("A rule that counted values, and not years, would take the {series} back to {year}.", **reach)
                )
    return list(dict.fromkeys(notes))


def _short_of_years(window: Window, gaps: str, left: int) -> str:
    what = {"series": window.label, "gaps": gaps, "years": span(window.years)}
    if window.need.onward:
        return tr_plural(
            "The {series} has no value for {gaps}, so the rule uses its {count} other value.",
            "The {series} has no value for {gaps}, so the rule uses its {count} other values.",
            left,
            **what,
        )
    if window.need.use == "level" and not left:
        return tr("The {series} has no value for {gaps}, so it gives no level.", **what)
    if window.need.use == "level":
        return tr_plural(
            "The {series} has no value for {gaps}, so its level for {years} rests on {count} year.",
            "The {series} has no value for {gaps}, so its level for {years} rests on {count} years.",
            left,
            **what,
        )
    if left < 2:
        return tr("The {series} has no value for {gaps}, so it gives no trend.", **what)
    return tr(
        "The {series} has no value for {gaps}, so its trend's window is short, with {left} of its {wanted} values.",
        left=left,
        wanted=len(window.years),
        **what,
    )


def _short_of_values(window: Window, known: Bools) -> Iterator[str]:
    """A gap is nothing amiss in a window that counts values, unless it leaves too few, or none that is new."""
    count = int(known.sum())
    what = {"series": window.label, "left": count, "wanted": window.need.years}
    if count < 2 and window.need.use != "level":
        yield tr("The {series} has only {left} of the {wanted} values that it should, so it gives no trend.", **what)
        return
    if count != window.need.years:
        yield tr(
            "The {series} has only {left} of the {wanted} values that it should, so its trend rests on those.", **what
        )
    if count and not known[-1] and window.need.use == "level":
        years = {"year": window.years[-1], "latest": window.years[np.flatnonzero(known)[-1]]}
        yield tr("The {series} has no value for {year}, so that of {latest} stands in.", series=window.label, **years)
    elif count and not known[-1]:
        yield tr(
            "The {series} has no value for {year}, so its trend is still that up to {latest}.",
            series=window.label,
            year=window.years[-1],
            latest=window.years[np.flatnonzero(known)[-1]],
        )
