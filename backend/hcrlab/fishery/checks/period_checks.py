"""Whether the years that each model names are those of the history."""

from collections.abc import Iterator, Mapping

from hcrlab.errors import InputError
from hcrlab.fishery.checks.parts import WHERE
from hcrlab.fishery.checks.value_checks import values_of
from hcrlab.fishery.definition import Definition
from hcrlab.fishery.history import History
from hcrlab.fishery.limits import MAX_RESAMPLED
from hcrlab.fishery.model import Model
from hcrlab.fishery.values import years_in

Problems = Iterator[InputError]


def period_problems(definition: Definition, models: Mapping[str, Model], history: History) -> Problems:
    """The base model's, and then those that only an operating model has."""
    said: set[str] = set()
    for place, model in ({"": definition} | {f"oms.{om}.overrides.": model for om, model in models.items()}).items():
        by_year = () if model.production else (*_past(model, history), *_future(model, history))
        for problem in (*_start(model, definition, history), *by_year):
            if str(problem) not in said:
                said |= set() if place else {str(problem)}
                yield InputError(f"{WHERE}{place}{problem.field}", problem.problem)


def _start(model: Model, definition: Definition, history: History) -> Problems:
    """The base model's own is checked with the history."""
    if model.production and history.rates is not None:
        yield InputError("production", "a surplus-production model needs catches, and the history has harvest rates")
    if model.start.year == definition.start.year:
        return
    management = definition.management
    measured = [history.years[row] for series in history.indices.values() for row in (series > 0).nonzero()[0][-1:]]
    latest = min(history.years[-1], management.reference_year, *(management.cpue_years or ()), *measured)
    if history.rates is not None or model.assessment:
        yield InputError("start.year", "with harvest rates or an assessment, all models start in the same year")
    elif not history.years[0] <= model.start.year <= latest:
        why = "the model must cover the management's years, and a value of each real index"
        yield InputError("start.year", f"must be from {history.years[0]} to {latest}: {why}")


def _past(model: Model, history: History) -> Problems:
    first, last, past = model.start.year, history.years[-1], model.past
    for path, value, _ in values_of(model, "past"):
        latest = last + (path == "past.numbers")
        if outside := [year for year in years_in(value) if not first <= year <= latest]:
            yield InputError(path, f"has {outside[0]}, but its years must be from {first} to {latest}")
    for fleet, numbers in past.catch_numbers.items():
        if missing := set(range(first, last + 1)) - set(years_in(numbers, past.fishing)):
            yield InputError(f"past.catch_numbers.{fleet}", f"has no {min(missing)}. Write 0 if nothing was caught")
    if history.rates is not None and (past.fishing or past.catch_numbers):
        yield InputError("past", "a history of harvest rates leaves no room for past.fishing or past.catch_numbers")


def _future(model: Model, history: History) -> Problems:
    first, last, pairs = model.start.year, history.years[-1], 1
    for kind in ("biology", "selectivity"):
        path, span = f"future.{kind}_years", getattr(model.future, f"{kind}_years")
        if span is None:
            continue
        changes = model.years_of_change(kind)
        pairs *= span[1] - span[0] + 1
        if not first <= span[0] <= span[1] <= last:
            yield InputError(path, f"must be in order, from {first} to {last}")
        elif not changes:
            yield InputError(path, f"no value of the {kind} is given by year, so this would have no effect")
        elif changes[-1] > max(last + (model.assessment is not None), (model.future.first_year or 0) - 1):
            yield InputError(
                path, f"this would replace the values that are given for {changes[-1]}. Remove one of them"
            )
    if model.future.resample and pairs > MAX_RESAMPLED:
        yield InputError("future.resample", f"its years make {pairs:,} pairs, and the limit is {MAX_RESAMPLED:,}")
