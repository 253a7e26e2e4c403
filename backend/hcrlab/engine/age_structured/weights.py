"""Tables, and sparse weighted sums over cells: the form in which the kernels read a model.

An axis of length 1 means "the same throughout". The last axis has *columns*, each of which serves an equal run of
replicates: one column for all, one for each operating model, or one for each replicate. A large model whose
replicates share their weights so stays in the processor's cache.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from hcrlab.arrays import Floats, Ints, kernel

Sum = tuple[Ints, Ints, Floats]  # one year of some SparseWeights: the targets, sources and weights, (term, column)
STEADY = -1  # in place of a row of the yearly deviations


@dataclass(frozen=True)
class VariantTable:
    values: Floats  # (variant, row, column)


class Terms(NamedTuple):
    """Some terms of a sum, one for each row of `weights`. A single number stands for every term's."""

    target: Ints | int
    source: Ints | int
    weights: Floats  # (variant, term, column)
    deviation: Ints | int = STEADY  # the row of the yearly deviations that multiplies each


@dataclass(frozen=True)
class SparseWeights(VariantTable):
    """total[target] = Σ weight x values[source]. Spawners, a catch, an index, ageing and movement take this form."""

    target: Ints  # (term), in order
    source: Ints  # (term)
    deviation: Ints | None  # (term), as in Terms; None if all are steady

    @cached_property
    def constant(self) -> Sum | None:
        """Its terms, if they are the same in every year."""
        return (self.target, self.source, self.values[0]) if self.deviation is None and len(self.values) == 1 else None

    @classmethod
    def of(cls, parts: Iterable[Terms]) -> Self:
        """Without the terms that are always zero."""
        places, weights = [np.zeros((3, 0), np.int64)], [np.zeros((1, 0, 1))]
        for part in parts:
            used, place = part.weights.any(axis=(0, 2)), np.empty((3, part.weights.shape[1]), np.int64)
            place[0], place[1], place[2] = part.target, part.source, part.deviation
            places.append(place[:, used])
            weights.append(part.weights[:, used])
        every = np.concatenate(places, axis=1)
        order = np.lexsort((every[1], every[0]))
        variants, columns = (max(weight.shape[axis] for weight in weights) for axis in (0, 2))
        values, rows, start = np.empty((variants, len(order), columns)), np.argsort(order), 0
        for weight in weights:
            values[:, rows[start : start + weight.shape[1]]] = weight
            start += weight.shape[1]
        target, source, deviation = np.ascontiguousarray(every[:, order])
        return cls(values, target, source, deviation if (deviation != STEADY).any() else None)


@dataclass(slots=True)
class YearView:
    """Picks one year out of the tables."""

    variant: int | Ints  # for all replicates, or for each
    deviations: Floats  # (row, replicate)

    def of(self, table: VariantTable) -> Floats:
        """(row, column)."""
        values = table.values
        if len(values) == 1:
            return values[0]  # type: ignore[no-any-return]
        return values[self.variant] if isinstance(self.variant, int) else _drawn(values, self.variant)

    def terms(self, sparse: SparseWeights) -> Sum:
        if sparse.constant:
            return sparse.constant
        weights = self.of(sparse)
        if sparse.deviation is not None:
            weights = _deviated(weights, sparse.deviation, self.deviations)
        return sparse.target, sparse.source, weights

    def sum(self, sparse: SparseWeights, values: Floats, totals: Floats, adding: bool = False) -> None:
        target, source, weights = sparse.constant or self.terms(sparse)
        weighted_sum(target, source, weights, values, totals, adding)


def spread(columns: Floats, replicates: int) -> Floats:
    """With a column for each replicate."""
    return np.repeat(columns, replicates // columns.shape[-1], axis=-1)


@kernel
def weighted_sum(target: Ints, source: Ints, weights: Floats, values: Floats, totals: Floats, adding: bool) -> None:
    """totals[target] = Σ weight x values[source], on top of what is there if `adding`."""
    replicates, columns = totals.shape[1], weights.shape[1]
    run = np.uint64(replicates // columns)  # unsigned, or the test for a negative index would stop the vectorising
    term = 0
    for row in range(len(totals)):
        fresh = not adding  # the first term then writes its row, which spares a pass to clear it
        while term < len(target) and target[term] == row:
            value = source[term]
            if columns == replicates:
                for r in range(replicates):
                    totals[row, r] = (0.0 if fresh else totals[row, r]) + weights[term, r] * values[value, r]
            else:
                for column in range(columns):
                    weight, first = weights[term, column], np.uint64(column) * run
                    for at in range(first, first + run):
                        totals[row, at] = (0.0 if fresh else totals[row, at]) + weight * values[value, at]
            term, fresh = term + 1, False
        for r in range(replicates if fresh else 0):
            totals[row, r] = 0.0


@kernel
def _deviated(weights: Floats, rows: Ints, deviations: Floats) -> Floats:
    replicates, columns = deviations.shape[1], weights.shape[1]
    run, product = np.uint64(replicates // columns), np.empty((len(rows), replicates))
    for term in range(len(rows)):
        if columns == replicates:
            for r in range(replicates):
                product[term, r] = weights[term, r]
        else:
            for column in range(columns):
                weight, first = weights[term, column], np.uint64(column) * run
                for at in range(first, first + run):
                    product[term, at] = weight
        row = rows[term]
        for r in range(0 if row == STEADY else replicates):
            product[term, r] *= deviations[row, r]
    return product


@kernel
def _drawn(values: Floats, variants: Ints) -> Floats:
    picked, column = np.empty((values.shape[1], len(variants))), np.empty(len(variants), np.int64)
    for r in range(len(variants)):
        column[r] = r * values.shape[2] // len(variants)
    for row in range(len(picked)):
        for r in range(len(variants)):
            picked[row, r] = values[variants[r], row, column[r]]
    return picked
