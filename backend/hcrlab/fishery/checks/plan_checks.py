"""Whether the tables hold what a model's [fit] asks of them."""

from collections.abc import Iterator

from hcrlab.errors import InputError, nearest, quoted, unknown
from hcrlab.fishery.estimates import value_at
from hcrlab.fishery.fit_plan import FitPlan
from hcrlab.fishery.history import FILE, History
from hcrlab.fishery.model import Model
from hcrlab.fishery.tables import Compositions

COMPOSITIONS = "compositions.csv"


def misspelt_parameter(model: Model, name: str) -> InputError | None:
    """If a key of fit.parameters names nothing in the model, but is like one that does."""
    if value_at(model, name) is not None:
        return None
    known = list(_numbers("", model.model_dump(exclude={"fit", "population", "assessment"})))
    if any(key.startswith(f"{name}.") for key in known) or not (meant := nearest(name, known, 0.7)):
        return None
    return InputError(f"fit.parameters.{quoted(name)}", f'this is not one number of the model. Did you mean "{meant}"?')


def _numbers(path: str, part: object) -> Iterator[str]:
    if isinstance(part, dict | list):
        for key, entry in part.items() if isinstance(part, dict) else enumerate(part):
            yield from _numbers(f"{path}.{key}".lstrip("."), entry)
    elif isinstance(part, int | float) and not isinstance(part, bool):
        yield path


def plan_problems(
    model: Model, history: History | None, compositions: Compositions | None, fitted: bool
) -> Iterator[InputError]:
    """None stands for a table that could not be read. A `fitted` model may lack its data, as the bundled ones do."""
    plan = model.fit or FitPlan()
    for name in compositions or {}:
        if name not in plan.compositions:
            yield unknown(COMPOSITIONS, "entry of fit.compositions for the series", name, plan.compositions)
    for name, sample in plan.compositions.items():
        if compositions is not None and name not in compositions and not fitted:
            yield InputError(f"fit.compositions.{name}", f"{COMPOSITIONS} has no rows of this series")
        if sample.of == "length" and not model.biology.lengths:
            yield InputError(f"fit.compositions.{name}", "proportions at length need biology.lengths")
    if history is None or model.start.year not in history.years:
        return
    first, last = model.start.year, history.years[-1]
    for name, samples in (compositions or {}).items():
        for year, bins in samples.items():
            if not first <= int(year) <= last or not any(bins.values()):
                where = f"{COMPOSITIONS}, {quoted(name)[1:-1]}, {year}"
                yield InputError(where, f"needs a year from {first} to {last}, and some animals")
    for name, pin in plan.pins.items():
        latest = last + (pin.quantity != "harvest_rate")
        if not pin.off and not first <= pin.year <= latest:
            yield InputError(f"fit.pins.{name}.year", f"must be from {first} to {latest}")
    if not fitted:
        for name in plan.indices:
            if name not in history.indices:
                yield InputError(f"fit.indices.{name}", f"{FILE} has no such column")
        if history.rates is not None:
            yield InputError(FILE, "a fit needs the catches, and this has only harvest rates")
        if not (history.indices or plan.compositions or any(not pin.off for pin in plan.pins.values())):
            yield InputError("fit", "there is no index, composition or pin to fit to")
