"""Fitting a fishery's operating models, and reporting how each fit went."""

from collections.abc import Callable, Iterable

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.errors import InputError, plain_errors
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import Cause, Estimate, FitProblem, Fitted
from hcrlab.fitting.conflicts import conflicts_at
from hcrlab.fitting.likelihood import LACKING, Likelihood, LikelihoodValue
from hcrlab.fitting.next_step import next_step
from hcrlab.fitting.optimize import PROBE, Minimum, minimise
from hcrlab.fitting.production.fit import fit_production

MISSED_PIN = 4  # standard deviations
SAME_DATA = 0.01  # how far rounding of the estimates may move the objective
_REFIT = "Fit it to its data first"


def fit(
    fishery: Fishery, oms: Iterable[str] | None = None, report: Callable[[str, Fitted], None] = lambda *_: None
) -> Fishery:
    """Estimate what a fishery's `[fit]` names, and give a fitted copy. No file is written.

    - `fishery`: a loaded fishery.
    - `oms`: the names of the operating models to fit. By default all. One whose fit fails cannot be run.
    - `report`: a function that is called with each model's name and its fit, as it finishes.
    """
    chosen = [om for om in (fishery.choose_oms(oms) if oms else fishery.models) if om in fishery.fittable]
    if not chosen:
        raise nothing_to_fit("fit", fishery.name)
    if fishery.history.rates is not None:
        raise InputError("history.csv", "a fit needs the catches, and this has only harvest rates")
    for om in chosen:
        result = fit_model(fishery, om)
        report(om, result)
        fishery = fishery.with_fits({om: result})
    return fishery


def nothing_to_fit(field: str, subject: str) -> InputError:
    return InputError(
        field, f"{subject} has no [fit] section, and no real index that could tell its recent recruitment"
    )


def fit_model(fishery: Fishery, om: str, tick: Callable[[], None] = lambda: None) -> Fitted:
    """`tick` is called at each run of the engine, and may raise to stop the fit."""
    with plain_errors(f"{om}, "):
        if fishery.stated[om].production:
            return fit_production(fishery, om, tick)
        with np.errstate(all="ignore"):
            likelihood = Likelihood(fishery, om)
            minimum = minimise(likelihood, tick, thorough=True)
            result = _fitted(likelihood, om, minimum)
            step = "" if result.converged else next_step(fishery, om, result, lambda trial: refit(trial, om, tick))
            conflicts = conflicts_at(minimum.point, likelihood, tick)
    return result.model_copy(update={"next_step": step, "conflicts": conflicts})


def refit(fishery: Fishery, om: str, tick: Callable[[], None]) -> Fitted:
    """A model by age, from its stated start alone, and with no look at its pins or at how to mend a failure."""
    with plain_errors(f"{om}, "), np.errstate(all="ignore"):
        likelihood = Likelihood(fishery, om)
        return _fitted(likelihood, om, minimise(likelihood, tick))


def _fitted(likelihood: Likelihood, om: str, minimum: Minimum) -> Fitted:
    fishery, best = likelihood.fishery, likelihood(minimum.point[:, None])
    problems, plan = [*_misfits(best), *minimum.problems], likelihood.plan
    recruitment_only = fishery.models[om].fit is None
    # With recruitment alone, each future takes its catchabilities from the real series and its own past.
    derived = [] if recruitment_only else _derived(likelihood, minimum, best)
    return Fitted(
        converged=not problems,
        problems=[said for _, said in problems],
        causes=[cause for cause, _ in problems],
        at_cap=minimum.at_cap,
        objective=round(float(best.total()[0]), 7),
        components={name: round(float(part.value()[0]), 7) for name, part in best.parts.items()},
        estimates=[*_free(likelihood, minimum), *derived],
        longest_index=max((int((fishery.history.indices[name] > 0).sum()) for name in plan.indices), default=None),
        recruitment_only=recruitment_only,
    )


def resumed(fishery: Fishery, om: str) -> tuple[Likelihood, Floats]:
    """The likelihood of a model that has been fitted, well or not, and its estimates on the scale of the search."""
    fishery.choose_oms([om])
    if fishery.models[om].fit is None:
        raise InputError("fit", f"{om} has no [fit] section, so its size is not estimated")
    if fishery.models[om].production:
        raise InputError("fit", f"{om} is a surplus-production model, whose posterior stands in for this")
    if om not in fishery.fits:
        fishery.require_fitted(om)
    result = fishery.fits[om]
    if not result.kept and (fishery.history.rates is not None or not _has_its_data(fishery, om)):
        raise InputError("fit", f"the tables that {om} was fitted to are not here. {_REFIT}")
    with plain_errors(f"{om}, "):
        likelihood = Likelihood(fishery, om)
    values = result.values()
    within = (min(max(values.get(f.name, f.start), f.about.low), f.about.high) for f in likelihood.free)
    point = np.array([free.searched(value) for free, value in zip(likelihood.free, within, strict=True)])
    if not result.kept and not abs(likelihood(point[:, None]).total()[0] - result.objective) < SAME_DATA:
        raise InputError("fit", f"the tables here do not give the objective that {om} was fitted with. {_REFIT}")
    return likelihood, point


def _has_its_data(fishery: Fishery, om: str) -> bool:
    """A bundled fishery is shipped with its estimates, but without the public tables behind them."""
    here = {f"index {name}" for name in fishery.history.indices} | {f"composition {n}" for n in fishery.compositions}
    return all(part in here for part in fishery.fits[om].components if part.startswith(("index ", "composition ")))


def _misfits(best: LikelihoodValue) -> Iterable[tuple[Cause, str]]:
    if (lacking := best.lacking()[0]) > LACKING:
        share = f"{lacking:.2%}" if lacking >= 1e-4 else "a little"
        said = f"the stock cannot supply the catches: in one year {share} is lacking"
        yield Cause(code=FitProblem.CATCH_NOT_TAKEN), said
    for name, part in best.parts.items():
        if name.startswith("pin ") and abs(part.residuals[0, 0]) > MISSED_PIN:
            said = f"the {name} is missed by {abs(part.residuals[0, 0]):.1f} of its standard deviations"
            yield Cause(code=FitProblem.PIN_MISSED, names=[name.removeprefix("pin ")]), said


def _free(likelihood: Likelihood, minimum: Minimum) -> Iterable[Estimate]:
    for number, free in enumerate(likelihood.free):
        held = bool(minimum.at_bounds[number])
        yield _estimate(
            free.name, float(free.natural(minimum.point[number])),
            None if minimum.root is None or held else minimum.root[number],
            log=free.about.log, low=free.about.low, high=free.about.high, at_bound=held,
        )  # fmt: skip


def _derived(likelihood: Likelihood, minimum: Minimum, best: LikelihoodValue) -> Iterable[Estimate]:
    """A catchability moves with the parameters, so that a drawn stock still gives indices on the real scale."""
    root = minimum.root
    probed = None if root is None or not root.size else likelihood(minimum.point[:, None] + PROBE * root)
    moved = probed.derived if probed else {}
    for name, value in (best.derived | likelihood.future_sigmas(best, probed)).items():
        follows = name in moved and name.endswith("catchability") and name.split(".")[1] in likelihood.fishery.indices
        loadings = np.log(moved[name] / value[0]) / PROBE if follows else None
        yield _estimate(name, float(value[0]), loadings, log=True)


def _estimate(name: str, value: float, loadings: Floats | None, **about: float | bool) -> Estimate:
    spread = {}
    if loadings is not None:
        kept = [float(f"{loading:.4g}") for loading in np.trim_zeros(loadings, "b")]
        spread = {"se": float(f"{np.linalg.norm(loadings):.4g}"), "loadings": kept}
    return Estimate.model_validate({"name": name, "value": float(f"{value:.10g}")} | about | spread)
