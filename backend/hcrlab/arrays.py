"""Array types, and the decorator that compiles a kernel. The replicate is always the last axis."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numpy.typing import NDArray

from hcrlab.kernel_cache import cache_for

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Flags = NDArray[np.uint16]

# glibc hands freed memory back to the system above twice the largest block yet freed, so each evaluation
# would fault its few megabytes in afresh, as benchmarks/shortcuts.py shows. Freeing one untouched
# block raises that bar.
np.empty(12_000_000, np.uint8)

Function = TypeVar("Function", bound=Callable[..., object])


def kernel(function: Function) -> Function:
    """Compile with numba.

    There is no fastmath: it would assume away NaN, and let a replicate's result depend on its place in the
    array. numba's cache misses a change to a callee in another file, so kernels call only their file's own.
    One that is called often fills an array that it is given: returning one takes several times as long as the call.
    """
    return _compiled(function)


def summing_kernel(function: Function) -> Function:
    """A kernel whose sums may be taken in any order, and so vectorise. Only for sums within one replicate."""
    return _compiled(function, fastmath={"reassoc", "contract"})


def _compiled(function: Function, **options: Any) -> Function:
    compiled = njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    compiled._cache = cache_for(function)  # what cache=True sets; numba has no public way to choose the class
    return cast(Function, compiled)


@kernel
def _add_rows(values: Floats, total: Floats) -> None:
    for row in range(values.shape[0]):
        for r in range(values.shape[1]):
            total[r] += values[row, r]


def sum_rows(values: Floats | Bools) -> Floats:
    """The sum over the first axis, in row order.

    numpy changes its order of addition for a single column, which would make the last bit of a result
    depend on the batch size.
    """
    if values.ndim == 2:
        _add_rows(np.ascontiguousarray(values, np.float64), total := np.zeros(values.shape[1]))
        return total
    return sum_rows(values.reshape(len(values), -1)).reshape(values.shape[1:])


def mean_rows(values: Floats | Bools) -> Floats:
    return sum_rows(values) / len(values)


def ratio(top: Floats, bottom: Floats, otherwise: float = 0.0) -> Floats:
    """top / bottom, and `otherwise` where the bottom is zero."""
    if top.shape == bottom.shape and top.dtype == bottom.dtype == np.float64:
        _ratios(top.ravel(), bottom.ravel(), float(otherwise), quotients := np.empty(top.size))
        return quotients.reshape(top.shape)
    if bottom.size and bottom.min() > 0:
        return top / bottom
    result = np.full(np.broadcast_shapes(top.shape, bottom.shape), otherwise)
    np.divide(top, bottom, out=result, where=bottom > 0)
    return result


@kernel
def _ratios(top: Floats, bottom: Floats, otherwise: float, quotients: Floats) -> None:
    for r in range(len(top)):
        quotients[r] = top[r] / bottom[r] if bottom[r] > 0 else otherwise


def extended(past: Floats, years: int, axis: int = 0) -> Floats:
    """A copy with room, not yet written, for more years along an axis."""
    shape, kept = list(past.shape), (slice(None),) * (axis % past.ndim) + (slice(past.shape[axis]),)
    shape[axis] += years
    whole = np.empty(shape)
    whole[kept] = past
    return whole


def stacked(rows: Sequence[Any]) -> Floats:
    """(row, column), from rows that are each a number or an array over replicates."""
    if np.ndarray not in set(map(type, rows)):
        return np.array(rows, dtype=np.float64).reshape(-1, 1)
    result = np.empty((len(rows), max(np.size(row) for row in rows)))
    for place, row in enumerate(rows):
        result[place] = row
    return result


def log_of(values: Floats) -> Floats:
    """The natural logarithm, which for zero is minus infinity and no cause for a warning."""
    with np.errstate(divide="ignore"):
        return np.log(values)


@kernel
def product(matrix: Floats, columns: Floats) -> Floats:
    """matrix @ columns, with an order of addition that does not depend on the number of columns."""
    result = np.zeros((len(matrix), columns.shape[1]))
    for row in range(len(matrix)):
        for inner in range(len(columns)):
            factor = matrix[row, inner]
            if factor != 0:
                for r in range(columns.shape[1]):
                    result[row, r] += factor * columns[inner, r]
    return result
