"""Putting models of one structure side by side along the replicate axis.

Float arrays are joined, and dataclasses and tuples field by field. Anything else is structure, which they must share.
"""

from collections.abc import Hashable, Sequence
from dataclasses import is_dataclass, replace
from typing import Any, TypeVar, cast

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.age_structured.weights import SparseWeights, VariantTable

Part = TypeVar("Part")


def structure_of(part: Any) -> Hashable:
    """Equal for parts that can be joined."""
    if isinstance(part, SparseWeights):
        return None if part.deviation is None else np.stack([part.target, part.source, part.deviation]).tobytes()
    if is_dataclass(part):
        return type(part).__name__, *map(structure_of, vars(part).values())
    if isinstance(part, tuple):
        return tuple(map(structure_of, part))
    if isinstance(part, np.ndarray):
        return part.ndim if part.dtype == np.float64 else part.tobytes()
    return cast(Hashable, part)


def join(parts: Sequence[Part], replicates: int) -> Part:
    """Each part has so many replicates. Tables keep as few columns as they can, and other arrays get one for each."""
    first: Any = parts[0]
    alike: Sequence[Any] = parts
    joined: Any = first
    if isinstance(first, VariantTable):
        joined = first if len(parts) == 1 else _tables(_with_the_same_terms(alike), replicates)
    elif is_dataclass(first) and not isinstance(first, type):
        joined = type(first)(*(join([vars(part)[name] for part in alike], replicates) for name in vars(first)))
    elif type(first) is tuple:
        joined = tuple(join(column, replicates) for column in zip(*alike, strict=True))
    elif isinstance(first, np.ndarray) and first.dtype == np.float64:
        joined = _side_by_side(alike, replicates)
    return cast(Part, joined)


def _side_by_side(arrays: Sequence[Floats], columns: int) -> Floats:
    if len(arrays) == 1 and arrays[0].shape[-1] == columns:
        return np.ascontiguousarray(arrays[0])
    joined = np.empty((*np.broadcast_shapes(*(array.shape[:-1] for array in arrays)), columns * len(arrays)))
    for number, array in enumerate(arrays):
        joined[..., number * columns : (number + 1) * columns] = array
    return joined


def _tables(tables: Sequence[VariantTable], replicates: int) -> VariantTable:
    arrays = [table.values for table in tables]
    if any(array.shape[-1] > 1 for array in arrays):
        return replace(tables[0], values=_side_by_side(arrays, replicates))
    same = all(np.array_equal(array, arrays[0]) for array in arrays)
    return tables[0] if same else replace(tables[0], values=_side_by_side(arrays, 1))


def _with_the_same_terms(tables: Sequence[VariantTable]) -> Sequence[VariantTable]:
    """A term that only some models have gets a weight of zero in the rest, which changes no sum."""
    sparse = [table for table in tables if isinstance(table, SparseWeights)]
    keys = [table.target << 32 | table.source for table in sparse]
    if all(np.array_equal(key, keys[0]) for key in keys):
        return tables
    every, padded = np.unique(np.concatenate(keys)), []
    for table, key in zip(sparse, keys, strict=True):
        values = np.zeros((len(table.values), len(every), table.values.shape[2]))
        values[:, np.searchsorted(every, key)] = table.values
        padded.append(SparseWeights(values, every >> 32, every & 0xFFFFFFFF, None))
    return padded
