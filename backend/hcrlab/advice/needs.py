"""Setting a table against what a rule needs: what stops it, and what it must work around."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hcrlab.advice.data import Data, series_of
from hcrlab.arrays import Bools, Floats
from hcrlab.errors import InputError, refuse
from hcrlab.rules import Need, Rule
from hcrlab.rules.constraints import is_due, needs_of
from hcrlab.rules.trending import Trending

LAST_TAC = "Give the last TAC, or a tac column"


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
    needs = needs_of(rule, context) if is_due(rule, context, data.year) else [Need("tac", 1)]
    windows = []
    for need in dict.fromkeys(needs):
        end = data.ends.get(need.series, data.year - 1) - rule.lags.get(need.series, 0)
        years = need.years if isinstance(need.years, range) else range(end + 1 - need.years, end + 1)
        if need.by_values:
            years = _back_to_values(data, need.series, years)
        stop = end + 1 if need.onward else min(years.stop, end + 1)
        windows.append(Window(need, labels[need.series], range(years.start, stop) or years))
    problems = {str(problem): problem for window in windows for problem in _problems(window, data)}
    refuse(problems.values())
    return windows


def _back_to_values(data: Data, name: str, years: range) -> range:
    """Some last years, and as many before them as it takes to have that number of values, as far as there are any."""
    known = data.first_year + np.flatnonzero(~np.isnan(data.series[name]))
    return range(min([years.start, *known[known < years.stop][-len(years) :].tolist()]), years.stop)


def span(years: range) -> str:
    return f"{years[0]} to {years[-1]}" if len(years) > 1 else str(years[0])


def _problems(window: Window, data: Data) -> Iterator[InputError]:
    name, years, whole = window.need.series, window.years, data.series[window.need.series]
    what = f"the {window.label}" + f" ({name})" * (name.lower() != window.label.lower())
    if name == "tac" and data.year - 1 in years and np.isnan(whole[-1]):
        yield InputError("last_tac", f"the rule needs the TAC of {data.year - 1}. {LAST_TAC}")
    elif np.isnan(whole).all():
        yield InputError("data", f"the rule needs {what}, and the table has no such values")
    elif years.start < data.first_year or years.stop > data.year:
        rows = np.flatnonzero(np.isfinite(whole)) + data.first_year
        have = span(range(rows[0], rows[-1] + 1))
        yield InputError("data", f"too few years: the rule needs {what} for {span(years)}, and the table covers {have}")
    elif isinstance(window.need.years, range) and np.isnan(window.values(data)).all():
        yield InputError("data", f"the rule needs {what} for {span(years)}, and the table has none of those")
    elif name in data.ends and (window.need.use == "log trend" or window.need.onward) and 0 in window.values(data):
        yield InputError(
            "data",
            f"{what} is 0 in {years[int((window.values(data) == 0).argmax())]}. The rule takes its logarithm, so it "
            "would pass over that year, and a collapse could raise the TAC. If nothing was measured, leave the cell "
            "empty; if nothing was found, give a small value above zero",
        )
    elif name == "catch" and window.need.onward and np.isnan(window.values(data)).any():
        lacking = years[int(np.isnan(window.values(data)).argmax())]
        yield InputError("data", f"the rule needs every catch since {years[0]}, and the table has none for {lacking}")
    elif name in ("catch", "tac") and not (whole > 0).any():
        yield InputError("data", f"the rule reopens from the last {window.label} above zero. Give the years back to it")


def fallbacks(rule: Rule, windows: list[Window], data: Data) -> list[str]:
    found: list[str] = []
    for window in windows:
        values, label = window.values(data), window.label
        unusable = np.isnan(values)
        if window.need.onward:  # a series that starts late lacks nothing
            unusable[: int(np.argmin(unusable))] = False
        if not unusable.any():
            continue
        if window.need.by_values:
            found += _short_of_values(window, ~unusable)
            continue
        lacking, left = (
            ", ".join(str(window.years[row]) for row in np.flatnonzero(unusable)),
            int(np.isfinite(values).sum()),
        )
        kind = "level" if window.need.use == "level" else "trend"
        result = f"its {kind} for {span(window.years)} rests on the other {left} year{'s' * (left > 1)}"
        if left < (1 if kind == "level" else 2):
            result = f"it gives no {kind} for {span(window.years)}"
        if window.need.onward:
            result = f"the rule uses its other {left} values"
        said = f"The {label} has no value for {lacking}, so {result}."
        if kind == "trend" and not window.need.onward:
            said += f" Warning: that window is short, with {left} of its {len(window.years)} values."
            earlier = _back_to_values(data, window.need.series, window.years)
            if isinstance(rule, Trending) and earlier != window.years:
                said += f" This rule counts years; one that counts values would reach back to {earlier[0]}."
        found.append(said)
    return list(dict.fromkeys(found))


def _short_of_values(window: Window, known: Bools) -> Iterator[str]:
    """A gap is nothing amiss in a window that counts values, unless it leaves too few, or none that is new."""
    count = int(known.sum())
    if count != window.need.years:
        result = "its trend rests on those" if count > 1 else "it gives no trend"
        yield f"The {window.label} has only {count} of the {window.need.years} values that it should, so {result}."
    if count > 1 and not known[-1]:
        latest = window.years[np.flatnonzero(known)[-1]]
        yield f"The {window.label} has no value for {window.years[-1]}, so its trend is still that up to {latest}."
