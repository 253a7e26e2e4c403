"""A sequential Monte Carlo sampler, with every particle in one call of the density.

The particles start from the prior, and the likelihood is brought in by steps (tempering). After each step they are
resampled, and moved by Metropolis steps that leave the tempered density as it is. A move is a preconditioned
Crank-Nicolson step: about a Student's t that is fitted to the particles' parameters, and about the standard normal for
their latent variables. Where the posterior is near to those, one move is nearly a fresh draw.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.optimize import brentq

from hcrlab.arrays import Floats, Ints

KEPT = 0.5  # the effective share of the particles that a step of tempering leaves
FREEDOM = 5  # of the Student's t
STEPS = np.array([0.03, 0.08, 0.2, 0.45, 0.75, 1.0])  # the sizes of a move, where 1 is a fresh draw
MOVES = 4  # between two looks at how far the particles have come
MIXED, WELL_MIXED = 0.6, 0.1  # the correlation with where they were, at which a step, and the last one, may end
MAX_MOVES, MAX_LAST_MOVES, MAX_STAGES = 24, 160, 100
MIN_START = 20  # particles from the prior that the data allow


class Target(Protocol):
    """Parameters are (parameter, particle), and latent variables (variable, particle)."""

    latents: int

    def from_prior(self, random: np.random.Generator, count: int) -> Floats: ...

    def log_prior(self, parameters: Floats) -> Floats: ...

    def log_weight(self, parameters: Floats, latent: Floats) -> Floats:
        """The posterior's density, over that of the prior and of standard normal latent variables."""


@dataclass
class Particles:
    parameters: Floats
    latent: Floats
    log_weight: Floats
    memory: float = 1.0  # the largest correlation between where they are and where the last resampling put them

    def chosen(self, places: Ints) -> "Particles":
        return Particles(self.parameters[:, places], self.latent[:, places], self.log_weight[places])


def sample(target: Target, count: int, random: np.random.Generator, tick: Callable[[], None]) -> Particles | None:
    """None if next to nothing that the prior allows could have given the data."""
    parameters = target.from_prior(random, 4 * count)
    latent = random.standard_normal((target.latents, 4 * count))
    particles = Particles(parameters, latent, target.log_weight(parameters, latent))
    if len(possible := np.flatnonzero(np.isfinite(particles.log_weight))) < MIN_START:
        return None
    particles, power, chances = particles.chosen(possible), 0.0, np.full(len(STEPS), 1 / len(STEPS))
    for stage in range(1, MAX_STAGES + 1):
        centred = particles.log_weight - particles.log_weight.max()
        rise = 1 - power if stage == MAX_STAGES else _next_rise(centred, 1 - power)
        last, power = rise == 1 - power, power + rise
        particles = particles.chosen(_resampled(np.exp(rise * centred), count, random))
        before, reference = particles.parameters.copy(), StudentReference(particles.parameters)
        for _ in range((MAX_LAST_MOVES if last else MAX_MOVES) // MOVES):
            tick()
            chances = _best_steps([_move(target, particles, reference, power, chances, random) for _ in range(MOVES)])
            particles.memory = _memory(before, particles.parameters)
            if particles.memory < (WELL_MIXED if last else MIXED):
                break
            reference = StudentReference(particles.parameters)
        if last:
            break
    return particles


def _next_rise(log_weight: Floats, remaining: float) -> float:
    def surplus(log_rise: float) -> float:
        weights = np.exp(math.exp(log_rise) * log_weight)
        return float(weights.sum() ** 2 / (weights @ weights) / len(weights)) - KEPT

    top = math.log(remaining)
    return remaining if surplus(top) >= 0 else math.exp(brentq(surplus, -700, top, xtol=1e-3))


def _resampled(weights: Floats, count: int, random: np.random.Generator) -> Ints:
    """Systematically, which keeps the most variety."""
    edges = np.cumsum(weights)
    places: Ints = np.searchsorted(edges, (random.random() + np.arange(count)) / count * edges[-1])
    return places.clip(max=len(edges) - 1)


class StudentReference:
    """A Student's t about a cubic in the first parameter, which follows a curved ridge such as that of r and K."""

    def __init__(self, parameters: Floats) -> None:
        self._span = np.quantile(parameters[0], [0.01, 0.99]) + np.array([-1e-9, 1e-9])
        self._ridge = np.linalg.lstsq(self._powers(parameters[0]).T, parameters.T)[0].T
        self._ridge[0] = [parameters[0].mean(), 0, 0, 0]
        covariance = np.atleast_2d(np.cov(parameters - self._ridge @ self._powers(parameters[0])))
        self._root = np.linalg.cholesky(covariance + np.diag(1e-8 * covariance.diagonal() + 1e-16))

    def _powers(self, first: Floats) -> Floats:
        scaled = np.interp(first, self._span, [-1, 1])
        return np.array([np.ones_like(scaled), scaled, scaled**2, scaled**3])

    def whitened(self, parameters: Floats) -> Floats:
        return np.linalg.inv(self._root) @ (parameters - self._ridge @ self._powers(parameters[0]))

    def coloured(self, white: Floats) -> Floats:
        offsets = self._root @ white
        return offsets + self._ridge @ self._powers(offsets[0] + self._ridge[0, 0])


def _move(
    target: Target, particles: Particles, reference: StudentReference, power: float, chances: Floats,
    random: np.random.Generator,
) -> Floats:  # fmt: skip
    """One Metropolis step of every particle, in place. Gives the mean squared jump at each size of step."""
    white = reference.whitened(particles.parameters)
    half = (len(white) + FREEDOM) / 2
    sizes = random.choice(len(STEPS), white.shape[1], p=chances)
    step, distance = STEPS[sizes], FREEDOM + (white**2).sum(axis=0)
    kept, scale = np.sqrt(1 - step**2), np.sqrt(distance / 2 / random.gamma(half, size=len(step)))
    moved = kept * white + step * scale * random.standard_normal(white.shape)
    parameters = reference.coloured(moved)
    latent = kept * particles.latent + step * random.standard_normal(particles.latent.shape)
    log_weight = target.log_weight(parameters, latent)
    gain = power * (log_weight - particles.log_weight)
    gain += target.log_prior(parameters) - target.log_prior(particles.parameters)
    gain += half * np.log((FREEDOM + (moved**2).sum(axis=0)) / distance)
    taken = np.log(random.random(len(step))) < gain
    particles.parameters[:, taken], particles.latent[:, taken] = parameters[:, taken], latent[:, taken]
    particles.log_weight[taken] = log_weight[taken]
    jumps: Floats = np.bincount(sizes, taken * (1 - kept), len(STEPS)) / np.bincount(sizes, None, len(STEPS)).clip(1)
    return jumps


def _best_steps(jumps: list[Floats]) -> Floats:
    """The chance of each size of step. Every size keeps some, since a narrow corner needs small ones."""
    worth = np.mean(jumps, axis=0) ** 2 + 1e-300
    chances: Floats = 0.7 * worth / worth.sum() + 0.3 / len(STEPS)
    return chances


def _memory(before: Floats, after: Floats) -> float:
    with np.errstate(invalid="ignore", divide="ignore"):
        return max(float(np.nan_to_num(np.corrcoef(a, b)[0, 1], nan=1.0)) for a, b in zip(before, after, strict=True))
