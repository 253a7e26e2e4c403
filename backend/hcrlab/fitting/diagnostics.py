"""Reasons to doubt a fit, in plain words."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import chdtrc

from hcrlab.arrays import Bools, Floats
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import Estimate, FitProblem
from hcrlab.fishery.fit_plan import FitPlan
from hcrlab.fitting.labels import parameter_label
from hcrlab.fitting.parameters import RECRUITMENT, is_size, stock_of
from hcrlab.fitting.production.report import AT_CAP, STATUS_CONFLICTS, production_cautions
from hcrlab.fitting.profile import Profile
from hcrlab.fitting.report import figures
from hcrlab.fitting.residuals import IndexSeries, Residuals
from hcrlab.fitting.retrospective import Retrospective
from hcrlab.language import tr, tr_noop

WIDE_ERROR = 0.5  # of ln(size): the 95% interval then spans a factor of seven
WIDE_SPAN = math.exp(2 * 1.96 * WIDE_ERROR)
STRONG_RHO = 0.2
RARE_RUNS = 0.01
RARE_MISFIT = 0.05
LITTLE_EXPLAINED = 0.1  # of the variance of ln(index)
FEWEST_VALUES = 8  # of an index whose residuals are judged
CLEAR_CHANGE = math.log(1.15)
WHAT_TO_DO = tr_noop(
    "Catch limits in tonnes from this model could be far out. Add what is known of the stock's status as a pin, "
    "or treat its size as an uncertainty, with an operating model for each plausible value."
)


def doubts(
    fishery: Fishery, om: str, profile: Profile | None = None, retrospective: Retrospective | None = None
) -> list[str]:
    """The gravest first."""
    indices = [series for series in Residuals(fishery, om).indices if len(series.years) >= FEWEST_VALUES]
    if fishery.stated[om].production:
        return [*production_cautions(fishery, om).values(), *_index_doubts(indices)]
    said = [*fit_cautions(fishery, om).values(), _size_doubt(fishery, om, profile), conflict(fishery, om)]
    said += _fit_doubts(fishery, om, profile)
    said += _retrospective_doubts(fishery, retrospective) if retrospective else []
    return [doubt for doubt in [*said, *_index_doubts(indices)] if doubt]


def fit_cautions(fishery: Fishery, om: str) -> dict[str, str]:
    """Those that stand beside every result, by kind. It runs no search."""
    if fishery.stated[om].production or om not in fishery.fits:
        return production_cautions(fishery, om)
    fit, said = fishery.fits[om], {}
    for each in fit.conflicts:
        words = tr(
            'The pin "{name}", at {stated}, conflicts with the other data, which alone give about {measured}. '
            "The model lies between them. Find out which is wrong.",
            name=each.pin,
            stated=figures(each.stated),
            measured=figures(each.unpinned, 2),
        )
        if each.quantity == "depletion" and len(fit.conflicts) == len(fishery.definition.population.stocks) == 1:
            words = tr(STATUS_CONFLICTS, stated=each.stated, measured=each.unpinned)
        said[f"conflict {each.pin}"] = words
    return said | ({"cap": tr(AT_CAP)} if fit.at_cap else {})


def size_doubt(fishery: Fishery, om: str) -> str | None:
    """Why the data cannot tell the stock's size, if they cannot. It runs nothing."""
    return _size_doubt(fishery, om, None)


def conflict(fishery: Fishery, om: str) -> str | None:
    """Whether the indices vary more than their errors and recruitment allow, after a fit of recruitment alone.

    Σ (residual / σ)² over the indices and the recruitment is χ², with a degree of freedom less for each catchability.
    """
    fit = fishery.fits.get(om)
    if not fit or not fit.recruitment_only or fit.kept:
        return None
    indices = Residuals(fishery, om).indices
    squares = {series.name: float(np.sum((series.residuals / series.sigma) ** 2)) for series in indices}
    freedom = max(sum(len(series.years) - 1 for series in indices), 1)
    if chdtrc(freedom, sum(squares.values()) + 2 * fit.components[RECRUITMENT]) >= RARE_MISFIT:
        return None
    worst = fishery.definition.indices[max(squares, key=squares.__getitem__)].label
    return tr(
        "The {index} has changed more than recruitment and its own error can explain, so the simulated stock has "
        "changed less than it says. Check the data, and whether the model still holds.",
        index=fishery.definition.translated(worst),
    )


def _size_doubt(fishery: Fishery, om: str, profile: Profile | None) -> str | None:
    sizes = [e for e in fishery.fits[om].estimates if is_size(e.name)] if om in fishery.fits else []
    reasons = [reason for size in sizes for reason in _of_estimate(fishery, om, size)]
    if sizes and _rests_on_trends(fishery, om) and not _has_contrast(fishery):
        reasons.append(tr("no index clearly falls under fishing or recovers as catches ease, so there is no contrast"))
    if sizes and 0 < (longest := fishery.fits[om].longest_index or 0) < FEWEST_VALUES:
        reasons.append(tr("no index has more than {count} values, so the fit rests on what is assumed", count=longest))
    if profile and profile.is_size:
        reasons += _of_profile(profile)
    doubt = tr("The data cannot tell the stock's size: {reasons}.", reasons="; ".join(reasons))
    return f"{doubt} {tr(WHAT_TO_DO)}" if reasons else None


def _of_estimate(fishery: Fishery, om: str, size: Estimate) -> Iterator[str]:
    stock = stock_of(size.name)
    subject = tr("the estimate for {stock}", stock=fishery.definition.label(stock)) if stock else tr("the estimate")
    error = (size.se or 0) / (1 if size.log else size.value)
    if size.at_bound:
        low, high = size.low or 0, size.high or 0
        if high - size.value < size.value - low:
            yield tr(
                "{estimate} is at its upper bound, {bound} t, so the bound sets it",
                estimate=subject,
                bound=figures(high),
            )
        else:
            yield tr(
                "{estimate} is at its lower bound, {bound} t, so the bound sets it (lower the bound if a smaller stock "
                "is possible)",
                estimate=subject,
                bound=figures(low),
            )
    elif fishery.fits[om].failed_by(FitProblem.UNDETERMINED, size.name):
        yield tr("{estimate} can change with no effect on the fit", estimate=subject)
    elif error > WIDE_ERROR:
        factor = figures(math.exp(1.96 * error), 2) if error < 2.3 else tr("100 or more")
        yield tr("{estimate} could be out by a factor of {factor}", estimate=subject, factor=factor)


def _of_profile(profile: Profile) -> Iterator[str]:
    for end, bound, side in zip((profile.low, profile.high), profile.bounds, ("small", "large"), strict=True):
        if end is None:
            yield f"a stock as {side} as the bounds allow, {profile.amount(bound)} unfished, fits about as well as any"
    if profile.low and profile.high and profile.high > WIDE_SPAN * profile.low:
        yield f"anything from {profile.amount(profile.low)} to {profile.amount(profile.high)} unfished fits"


def _rests_on_trends(fishery: Fishery, om: str) -> bool:
    """Whether nothing but the indices' ups and downs says how large the stock is."""
    plan = fishery.models[om].fit or FitPlan()
    return bool(fishery.history.indices) and not (
        plan.compositions
        or any(not pin.off for pin in plan.pins.values())
        or any(how.absolute for how in plan.indices.values())
        or any(is_size(name) and about.prior_sd for name, about in plan.parameters.items())
    )


def _has_contrast(fishery: Fishery) -> bool:
    """Whether a running mean of some index falls, or rises after catches have eased, by more than its noise would."""
    history = fishery.history
    catch = _running(history.catch.sum(axis=1), 3)
    eased = (catch < 0.7 * np.maximum.accumulate(catch)).any()
    for values in history.indices.values():
        logs = np.log(values[values > 0])
        if len(logs) < 3:
            continue
        width = max(min(len(logs) // 3, 5), 1)
        # Second differences take out a trend, and have six times the variance of the noise.
        noise = math.sqrt(np.mean(np.diff(logs, 2) ** 2) / 6)
        level, clear = _running(logs, width), max(CLEAR_CHANGE, 3 * noise * math.sqrt(2 / width))
        fall, rise = (np.maximum.accumulate(level) - level).max(), (level - np.minimum.accumulate(level)).max()
        if fall > clear or (eased and rise > clear):
            return True
    return False


def _running(values: Floats, width: int) -> Floats:
    width = min(width, len(values))
    return np.convolve(values, np.ones(width) / width, "valid")


def _fit_doubts(fishery: Fishery, om: str, profile: Profile | None) -> Iterator[str]:
    fit = fishery.fits.get(om)
    if fit is None:
        return
    if fit.kept:
        yield "The estimates were kept when the data or the model changed. Fit again to use what is new."
    if profile and profile.missed_best and not fit.kept:
        yield (
            f"The fit is not the best there is: the profile found one whose objective is lower by "
            f"{profile.objective - profile.best.objective:.2f}, with "
            f"{parameter_label(fishery.definition, profile.parameter)} at "
            f"{profile.amount(profile.best.value)}. Fit again from other starting values."
        )
    yearly = [e.value for e in fit.estimates if e.name.startswith("recruitment.residuals.values.")]
    if len(yearly) >= FEWEST_VALUES and abs(np.mean(yearly)) > max(3 * np.std(yearly) / math.sqrt(len(yearly)), 0.1):
        yield (
            f"Recruitment lies {'above' if np.mean(yearly) > 0 else 'below'} the curve in most years, so the "
            "future will not be like the past. Check the status in the first year, steepness and natural mortality."
        )
    if held := [estimate.name for estimate in fit.estimates if estimate.at_bound and not is_size(estimate.name)]:
        yield f"A bound, and not the data, sets {_listed([parameter_label(fishery.definition, n) for n in held])}."


def _retrospective_doubts(fishery: Fishery, retrospective: Retrospective) -> Iterator[str]:
    each = {fishery.definition.label(stock): rho for stock, rho in retrospective.rho_by_stock.items()}
    pins = list(dict.fromkeys(name for peel in retrospective.peels for name in peel.dropped_pins))
    for stock, rho in (each or {"the spawning stock": retrospective.rho or 0.0}).items():
        if abs(rho) > STRONG_RHO:
            why = "The latest estimate may be revised in the same way, so allow for that in the operating models."
            if pins:
                why = f"The refits lack the pins of later years ({_listed(pins)}), so the result may rest on those."
            yield (
                f"There is a strong retrospective pattern. On average, fits that stop a few years earlier put {stock} "
                f"{abs(rho):,.0%} {'higher' if rho > 0 else 'lower'} than the full fit does for the same year "
                f"(Mohn's rho {rho:+.2f}). {why}"
            )
    if bounded := [str(peel.last_year) for peel in retrospective.peels if peel.at_bound]:
        yield f"With data only up to {_listed(bounded)}, the stock's size is at a bound."
    if failed := [str(peel.last_year) for peel in retrospective.failed]:
        yield (
            f"The model could not be fitted to the data up to {_listed(failed)} ({retrospective.failed[0].problem}). "
            + (f"Refits lack the pins of later years ({_listed(pins)}). " if pins else "")
            + ("So there is no Mohn's rho." if retrospective.rho is None else "Mohn's rho leaves those years out.")
        )


def _index_doubts(indices: list[IndexSeries]) -> Iterator[str]:
    if loose := [
        s.label for s in indices if np.var(s.residuals) > (1 - LITTLE_EXPLAINED) * np.var(np.log(s.observed)) > 0
    ]:
        yield (
            f"The model explains less than a tenth of the ups and downs in {_listed(loose)}. "
            "Such an index may say little about the stock, and a rule that follows it may follow noise."
        )
    if runs := [s.label for s in indices if chance_of_so_few_runs(s.residuals > 0) < RARE_RUNS]:
        yield (
            f"The data stay above or below the model for years on end in {_listed(runs)}. The model misses "
            "something, such as changes in recruitment or catchability. So the standard errors are too small, and "
            "simulated data, whose errors are independent, are kinder to a rule than the real data."
        )


def chance_of_so_few_runs(above: Bools) -> float:
    """The exact runs test: the share of all orders of these signs that have no more runs than this one."""
    ups, downs, runs = int(above.sum()), int((~above).sum()), 1 + int((above[1:] != above[:-1]).sum())
    if not (ups and downs):
        return 0.5 ** (len(above) - 1)

    def orders(first: int, second: int, count: int) -> int:
        return math.comb(first - 1, (count - 1) // 2) * math.comb(second - 1, count // 2 - 1)

    ways = sum(orders(ups, downs, count) + orders(downs, ups, count) for count in range(2, runs + 1))
    return ways / math.comb(ups + downs, ups)


def _listed(names: list[str], max_shown: int = 5) -> str:
    shown = names if len(names) <= max_shown else [*names[: max_shown - 1], f"{len(names) - max_shown + 1} others"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
