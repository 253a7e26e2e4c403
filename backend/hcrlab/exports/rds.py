"""R's RDS file: a gzipped XDR stream, version 2. R Internals, section 1.8.

Only what Slick needs is here. The `rdata` package cannot write S4 objects.
"""

import gzip
import struct
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hcrlab.arrays import Floats

SYMBOL, PAIR, TEXT, INTEGERS, REALS, STRINGS, LIST, S4, NIL = 1, 2, 9, 13, 14, 16, 19, 25, 254
IS_OBJECT, HAS_ATTRIBUTES, HAS_TAG = 1 << 8, 1 << 9, 1 << 10
IS_UTF8, IS_S4, IS_ASCII = 8 << 12, 16 << 12, 64 << 12
WRITTEN_BY, READ_BY = 0x040202, 0x020300  # versions of R
NA = 0x7FF00000000007A2  # the NaN that R reads as missing

Node = Iterator[bytes]


@dataclass(frozen=True)
class Frame:
    """A data frame of text."""

    columns: Mapping[str, Sequence[str]]
    rows: Sequence[str] | None = None


@dataclass(frozen=True)
class Instance:
    """An S4 object."""

    package: str
    name: str
    slots: Mapping[str, "Value"]


@dataclass(frozen=True)
class Array:
    values: Floats


# A list is a character vector, a tuple is R's list, and a numpy array is a numeric vector.
Value = str | list[str] | tuple["Value", ...] | Floats | Array | Frame | Instance | None


def to_rds(value: Value) -> bytes:
    return gzip.compress(b"".join([b"X\n", _ints(2, WRITTEN_BY, READ_BY), *_node(value)]), compresslevel=1, mtime=0)


def _ints(*numbers: int) -> bytes:
    return struct.pack(f">{len(numbers)}i", *numbers)


def _text(text: str) -> bytes:
    encoded = text.replace("\0", " ").encode(errors="replace")
    return _ints(TEXT | (IS_ASCII if encoded.isascii() else IS_UTF8), len(encoded)) + encoded


def _attributes(attributes: Mapping[str, Node]) -> Node:
    for name, node in attributes.items():
        yield _ints(PAIR | HAS_TAG, SYMBOL) + _text(name)
        yield from node
    yield _ints(NIL)


def _vector(kind: int, length: int, content: bytes, attributes: Mapping[str, Node] | None = None) -> Node:
    flags = kind | HAS_ATTRIBUTES * bool(attributes) | IS_OBJECT * ("class" in (attributes or {}))
    yield from (_ints(flags, length), content)
    if attributes:
        yield from _attributes(attributes)


def _strings(texts: Sequence[str], attributes: Mapping[str, Node] | None = None) -> Node:
    return _vector(STRINGS, len(texts), b"".join(map(_text, texts)), attributes)


def _integers(numbers: Sequence[int]) -> Node:
    return _vector(INTEGERS, len(numbers), _ints(*numbers))


def _reals(values: Floats, attributes: Mapping[str, Node] | None = None) -> Node:
    flat = values.ravel(order="F").astype(">f8")
    flat.view(">u8")[np.isnan(flat)] = NA
    return _vector(REALS, flat.size, flat.tobytes(), attributes)


def _node(value: Value) -> Node:
    if value is None:  # as a slot, since an attribute cannot be NULL
        yield _ints(SYMBOL) + _text("\x01NULL\x01")
    elif isinstance(value, str | list):
        yield from _strings([value] if isinstance(value, str) else value)
    elif isinstance(value, tuple):
        yield from _vector(LIST, len(value), b"".join(part for item in value for part in _node(item)))
    elif isinstance(value, Array):
        yield from _reals(value.values, {"dim": _integers(value.values.shape)})
    elif isinstance(value, Frame):
        columns = list(value.columns.values())
        rows = _strings(value.rows) if value.rows else _integers(range(1, len(columns[0]) + 1))
        attributes = {"names": _strings(list(value.columns)), "class": _strings(["data.frame"]), "row.names": rows}
        yield from _vector(
            LIST, len(columns), b"".join(part for column in columns for part in _strings(column)), attributes
        )
    elif isinstance(value, Instance):
        yield _ints(S4 | IS_OBJECT | HAS_ATTRIBUTES | IS_S4)
        named = _strings([value.name], {"package": _strings([value.package])})
        yield from _attributes({name: _node(slot) for name, slot in value.slots.items()} | {"class": named})
    else:
        yield from _reals(value)
