"""Sampling a surplus-production model's posterior, and the estimates that stand for it."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import differential_evolution

from hcrlab.arrays import Floats
from hcrlab.fishery import Fishery
from hcrlab.fishery.estimates import Cause, Estimate, FitProblem, Fitted, Posterior
from hcrlab.fishery.production import ESTIMABLE, UNFISHED_BIOMASS
from hcrlab.fitting.index_error import recent_variance
from hcrlab.fitting.production.density import ProductionPosterior
from hcrlab.fitting.production.sampler import Particles, sample

DRAWS = 1000
LEAST_DRAWS, UNPINNED_SHARE = 250, 0.2
LONG = 110  # years. The work grows with their square, so a longer history gets fewer draws
SEED = 1  # so that the same data give the same fit
ENOUGH_VALUES = 8  # for an index to tell its own error in a best fit, with no prior
NO_STOCK = (
    "the stock cannot supply the catches at any size within its bounds. Check the unit of the catch, or raise the "
    "upper bound of production.unfished_biomass"
)


def fit_production(fishery: Fishery, om: str, tick: Callable[[], None] = lambda: None, draws: int = DRAWS) -> Fitted:
    """The estimates are the posterior's medians, or with no process error its mode: the best fit."""
    random, posterior = np.random.default_rng(SEED), ProductionPosterior(fishery, om)
    draws = min(draws, max(round(DRAWS * (LONG / len(posterior.catch)) ** 2), LEAST_DRAWS))
    particles = sample(posterior, draws, random, tick)
    if particles is None:
        cause = Cause(code=FitProblem.CATCH_NOT_TAKEN)
        return Fitted(converged=False, problems=[NO_STOCK], causes=[cause], objective=0, components={}, estimates=[])
    trajectory = posterior.trajectory(particles.parameters, particles.latent)
    drawn, depletion = _model_values(posterior, particles.parameters), np.exp(trajectory.log_depletion)
    central = drawn, trajectory
    if not posterior.latents:
        mode = _mode(posterior, particles, random)
        central = _model_values(posterior, mode), posterior.trajectory(mode, np.zeros((0, 1)))
    values, (path, parts, _) = central
    components = {name: round(float(np.median(part)), 7) for name, part in parts.items()}
    return Fitted(
        converged=True,
        objective=round(sum(components.values()), 7),
        components=components,
        estimates=[_estimate(posterior, key, float(np.median(values[key])), drawn[key]) for key in drawn],
        longest_index=max((len(index.rows) for index in posterior.indices), default=None),
        posterior=Posterior(
            values={key: _rounded(each, 6) for key, each in drawn.items()},
            depletion=[_rounded(one, 4) for one in depletion.T],
            central=_rounded(np.exp(np.median(path, axis=1)), 8),
            best_fit=not posterior.latents,
            memory=round(particles.memory, 3),
            unpinned=_unpinned(fishery, om, draws, random, tick) if posterior.indices and posterior.pins else {},
        ),
    )


def _model_values(posterior: ProductionPosterior, parameters: Floats) -> dict[str, Floats]:
    """By dotted key. An index's future error is its own, with that of its last CVs, or else its floor."""
    values = posterior.values(parameters)
    keyed = {name: values[name] for name in ESTIMABLE if name in posterior.priors}
    for index in posterior.indices:
        unfished = values[UNFISHED_BIOMASS] ** index.hyperstability
        keyed[f"indices.{index.name}.catchability"] = values[f"{index.name}.level"] / unfished
        variance = recent_variance(index.stated_variance) + values[f"{index.name}.sigma"] ** 2
        keyed[f"indices.{index.name}.sigma"] = np.maximum(np.sqrt(variance), index.least_sigma)
    return keyed


def _mode(posterior: ProductionPosterior, particles: Particles, random: np.random.Generator) -> Floats:
    """(parameter, 1). Only the stated priors count, and that of the error of an index with too few values."""
    unsure = {f"{index.name}.sigma" for index in posterior.indices if len(index.rows) < ENOUGH_VALUES}
    counted = np.array([name in ESTIMABLE or name in unsure for name in posterior.priors])[:, None]

    def objective(parameters: Floats) -> Floats:
        priors, trajectory = (
            posterior.prior_terms(parameters),
            posterior.trajectory(parameters, particles.latent[:, :1]),
        )
        total = sum(trajectory.parts.values()) + np.where(counted | np.isinf(priors), priors, 0).sum(axis=0)
        return np.where(np.isfinite(trajectory.log_weight), total, np.inf)

    start = particles.parameters[:, np.argsort(objective(particles.parameters))[:100]]
    bounds = np.column_stack([particles.parameters.min(axis=1) - 5, particles.parameters.max(axis=1) + 5])
    result = differential_evolution(
        objective, bounds, init=start.T, vectorized=True, updating="deferred", recombination=0.95, tol=0, atol=1e-11,
        maxiter=400, polish=False, rng=random,
    )  # fmt: skip
    best: Floats = result.x[:, None]
    return best


def _unpinned(
    fishery: Fishery, om: str, draws: int, random: np.random.Generator, tick: Callable[[], None]
) -> dict[str, tuple[float, float]]:
    """What the indices alone say of each stated status, to tell whether the two agree."""
    alone, model = ProductionPosterior(fishery, om, pinned=False), fishery.stated[om]
    if model.fit is None or (particles := sample(alone, max(int(UNPINNED_SHARE * draws), 100), random, tick)) is None:
        return {}
    path = alone.trajectory(particles.parameters, particles.latent).log_depletion
    rows = {name: path[pin.year - model.start.year] for name, pin in model.fit.pins.items() if not pin.off}
    return {name: (round(float(row.mean()), 4), round(float(row.std()), 4)) for name, row in rows.items()}


def _estimate(posterior: ProductionPosterior, key: str, value: float, draws: Floats) -> Estimate:
    prior = posterior.priors.get(key)
    low, high = (math.exp(prior.low), math.exp(prior.high)) if prior else (None, None)
    error = float(f"{np.log(draws).std():.4g}")
    return Estimate(name=key, value=float(f"{value:.10g}"), se=error, log=True, low=low, high=high)


def _rounded(values: Floats, figures: int) -> list[float]:
    return [float(f"{value:.{figures}g}") for value in values.tolist()]
