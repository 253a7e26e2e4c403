"""What becomes of a fishery's fits when it changes."""

from collections.abc import Iterable, Mapping

from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import Estimate, Estimates, Fitted
from hcrlab.fishery.model import Model


def with_estimates(fishery: Fishery, fits: Mapping[str, Fitted]) -> Fishery:
    """Unlike `with_fits`, this leaves each fit's stamp as it is, so one that is out of date stays so."""
    current = {om: fits[om] for om in fishery.models if om in fits}
    estimates = {"format": 1} | Estimates(oms=current).model_dump(exclude_defaults=True) if current else None
    return Fishery(fishery.document["definition"], fishery.document["history"], fishery.compositions, estimates)


def with_matching(fishery: Fishery, fits: Iterable[Fitted]) -> Fishery:
    """Each model takes any of these fits that is of exactly that model and those data, whatever its name was."""
    by_stamp = {fit.digest: fit for fit in fits}
    stamps = {om: fishery.stamp(om) for om in fishery.models}
    matching = {om: by_stamp[stamp] for om, stamp in stamps.items() if stamp in by_stamp}
    return with_estimates(fishery, fishery.estimates.oms | matching)


def unfitted(fishery: Fishery) -> list[str]:
    """The models that cannot be run."""
    return [om for om in fishery.models if fishery.why_unfitted(om)]


def keepable(fishery: Fishery) -> list[str]:
    """Those with an earlier fit that converged. Each draw of a posterior has a past, which suits only its data."""
    earlier = fishery.estimates.oms
    return [om for om in unfitted(fishery) if om in earlier and earlier[om].converged and not earlier[om].posterior]


def keeping(fishery: Fishery) -> Fishery:
    """The earlier estimates on the changed models and data, marked as kept."""
    if not (oms := keepable(fishery)):
        raise InputError("change", "no model has an earlier fit to keep")
    kept = {}
    for om in oms:
        fit = fishery.estimates.oms[om]
        estimates = [estimate for estimate in fit.estimates if _is_estimated(estimate, fishery.stated[om])]
        kept[om] = fit.model_copy(update={"kept": True, "digest": fishery.stamp(om), "estimates": estimates})
    return with_estimates(fishery, fishery.estimates.oms | kept)


def _is_estimated(estimate: Estimate, model: Model) -> bool:
    """A value that has since been fixed by hand must not give way to its old estimate."""
    part, name, *_ = estimate.name.split(".")
    if part in ("fleets", "indices") and name not in getattr(model, part):
        return False
    if estimate.low is None or ".values." in estimate.name:
        return True
    free = model.fit and model.fit.parameters.get(estimate.name)
    return bool(free and not free.fixed)
