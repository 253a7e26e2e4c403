"""Weighted sums over cells, kept sparse, and the joining of operating models along the replicate axis."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, TypeVar, cast

import numpy as np

from hcrlab.arrays import Floats, Ints
from hcrlab.engine import year

Part = TypeVar("Part")


@dataclass(frozen=True)
class Terms:
    """total[target] = Σ weight x numbers[row]. Spawning biomass, a fleet's catch and an index all take this form."""

    target: Ints  # (term), in order
    row: Ints  # (term)
    weight: Floats  # (year, term, replicate); one year stands for all

    @classmethod
    def of(cls, parts: Sequence[tuple[int, Ints, Floats]]) -> "Terms":
        """From (target, rows, weights of (cell, replicate) or (year, cell, replicate)), dropping zeros."""
        targets, rows, weights = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)], [np.zeros((1, 0, 1))]
        for target, row, weight in parts:
            by_year = weight.reshape(-1, *weight.shape[-2:])
            used = by_year.any(axis=(0, 2))
            targets.append(np.full(used.sum(), target))
            rows.append(row[used])
            weights.append(by_year[:, used])
        years, replicates = (max(weight.shape[axis] for weight in weights) for axis in (0, 2))
        whole = [np.broadcast_to(weight, (years, weight.shape[1], replicates)) for weight in weights]
        target_of, row_of = np.concatenate(targets), np.concatenate(rows)
        order = np.lexsort((row_of, target_of))
        return cls(target_of[order], row_of[order], np.concatenate(whole, axis=1)[:, order])

    def measure(self, weight: Floats, numbers: Floats, totals: Floats) -> None:
        """Fill `totals`, (target, replicate), from one year's `weight` and `numbers`, (row, replicate)."""
        year.measure(self.target, self.row, weight, numbers, totals)

    def places(self, target: Ints, row: Ints) -> Ints:
        """Where each pair is among the terms, or -1."""
        own, wanted = self.target << 32 | self.row, target << 32 | row
        return np.where(np.isin(wanted, own), np.searchsorted(own, wanted), -1)


def at(by_year: Floats, step: int) -> Floats:
    """One year of an array whose last year goes on for ever."""
    one: Floats = by_year[min(step, len(by_year) - 1)]
    return one


def join(parts: Sequence[Part], sizes: Sequence[int]) -> Part:
    """Like parts, side by side, each spread over its number of replicates.

    Float arrays are joined, and dataclasses and tuples field by field. Anything else is structure, which
    the parts share.
    """
    first: Any = parts[0]
    if isinstance(first, Terms):
        return cast(Part, _join_terms(cast(Sequence[Terms], parts), sizes))
    if is_dataclass(first) and not isinstance(first, type):
        names = [field.name for field in fields(first)]
        return cast(Part, replace(first, **{n: join([getattr(p, n) for p in parts], sizes) for n in names}))
    if isinstance(first, tuple):
        return cast(Part, tuple(join(column, sizes) for column in zip(*cast(Any, parts), strict=True)))
    if isinstance(first, np.ndarray) and first.dtype == np.float64:
        return cast(Part, _side_by_side(cast(Sequence[Floats], parts), sizes))
    return parts[0]


def _side_by_side(arrays: Sequence[Floats], sizes: Sequence[int]) -> Floats:
    shape = np.broadcast_shapes(*(array.shape[:-1] for array in arrays))
    joined = np.empty((*shape, sum(sizes)))
    for array, end, size in zip(arrays, np.cumsum(sizes), sizes, strict=True):
        joined[..., end - size : end] = array
    return joined


def _join_terms(parts: Sequence[Terms], sizes: Sequence[int]) -> Terms:
    """A term that only some models have gets a weight of zero in the rest, which changes no sum."""
    keys = [part.target << 32 | part.row for part in parts]
    every = np.unique(np.concatenate(keys))
    weights = []
    for part, key in zip(parts, keys, strict=True):
        if len(key) == len(every):
            weights.append(part.weight)
            continue
        weight = np.zeros((len(part.weight), len(every), part.weight.shape[2]))
        weight[:, np.searchsorted(every, key)] = part.weight
        weights.append(weight)
    return Terms(every >> 32, every & 0xFFFFFFFF, _side_by_side(weights, sizes))
