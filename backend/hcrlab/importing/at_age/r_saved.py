"""R's saved objects (.rds, .RData, .rda). The layout is that of serialize.c in R's source. Nothing is evaluated."""

import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from rdata.parser import RObject, RObjectInfo, RObjectType
from rdata.parser._parser import Parser, get_altrep_name

from hcrlab.errors import InputError
from hcrlab.importing.at_age.r_value import MAX_DEPTH, RValue

MAX_BYTES = 250_000_000  # once unpacked, with numbers at 8 bytes each
MAX_ITEMS = 1_000_000  # vectors, texts and cells of code

# R's codes for kinds of item.
PAIRS = (2, 3, 5, 6, 17)  # list, function, promise, call, dots
TEXT, BYTECODE, WEAK_REFERENCE, RAW = 9, 21, 23, 24
PERSISTENT, PACKAGE, BASE_NAMESPACE, UNBOUND = 247, 248, 250, 252
CODE_PAIRS, CODE_PAIRS_WITH_ATTRIBUTES, REPEATED, FIRST_OF_REPEATED = (2, 6), (239, 240), 243, 244
HAS_ATTRIBUTES, HAS_TAG = 1 << 9, 1 << 10

INFO = {kind: RObjectInfo(kind, False, False, False, 0, 0) for kind in RObjectType}
NOTHING = RObject(INFO[RObjectType.NILVALUE], None, None)


@dataclass
class Budget:
    """What has been read so far. Files that are held together share one."""

    size: int = 0
    items: int = 0


class _Parser(Parser):
    """Adds limits, and the items that rdata lacks. Chains of pairs are followed in a loop, as they may be long."""

    def __init__(self, name: str, stream: BinaryIO, budget: Budget) -> None:
        super().__init__()
        self.name, self.stream, self.budget, self.depth = name, stream, budget, 0
        self.ahead: list[int] = []

    def spend(self, size: int = 0, items: int = 0) -> None:
        self.budget.size += size
        self.budget.items += items
        if size < 0 or items < 0:
            raise ValueError("a negative length")
        if self.budget.size > MAX_BYTES:
            raise InputError(self.name, f"holds more than the limit of {MAX_BYTES // 10**6} MB. Save the stock alone")
        if self.budget.items > MAX_ITEMS:
            raise InputError(self.name, f"holds more than the limit of {MAX_ITEMS:,} items. Save the stock alone")

    @contextmanager
    def nested(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise InputError(self.name, f"is nested deeper than the limit of {MAX_DEPTH} levels")
        yield
        self.depth -= 1

    def parse_string(self, length: int) -> bytes:
        self.spend(length)
        if len(content := self.stream.read(length)) < length:
            raise InputError(self.name, "is cut off: it ends in the middle of an R object. Copy or save it again")
        return content

    def parse_int(self) -> int:
        return self.ahead.pop() if self.ahead else int(struct.unpack(">i", self.parse_string(4))[0])

    def _parse_array_values(self, dtype: Any, length: int) -> Any:
        kind = np.dtype(dtype)
        self.spend(length * max(8 - kind.itemsize, 0))
        return np.frombuffer(self.parse_string(length * kind.itemsize), kind.newbyteorder(">")).astype(kind)

    def expand_altrep_to_object(self, info: RObject, state: RObject) -> tuple[RObjectInfo, Any]:
        """A few bytes may stand for a very long sequence."""
        name = get_altrep_name(info)
        if name.startswith(b"compact"):
            self.spend(items=int(state.value[0]) // 8)
        elif name == b"deferred_string":
            self.spend(items=len(state.value[0].value))
            state.value[0].value = np.ma.filled(np.ma.asarray(state.value[0].value, float), np.nan)
        elif name not in self.altrep_constructor_dict:
            return INFO[RObjectType.NILVALUE], None
        return super().expand_altrep_to_object(info, state)

    def parse_R_object(
        self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: Any = None
    ) -> RObject:
        references = [] if reference_list is None else reference_list
        self.spend(items=1)
        flags = self.parse_int()
        kind = flags & 255
        if kind == TEXT:
            length = self.parse_int()
            return RObject(INFO[RObjectType.CHAR], None if length == -1 else self.parse_string(length), None)
        with self.nested():
            if kind in PAIRS:
                return self._pairs(flags, references)
            if kind not in (RAW, WEAK_REFERENCE, PERSISTENT, PACKAGE, BASE_NAMESPACE, UNBOUND):
                self.ahead.append(flags)
                return super().parse_R_object(references)
            if kind == RAW:
                self.parse_string(self.parse_int())
            if kind in (PERSISTENT, PACKAGE):
                self.parse_int()
                self._parse_vector_value(references)
            if kind in (PERSISTENT, PACKAGE, WEAK_REFERENCE):
                references.append(NOTHING)
            if flags & HAS_ATTRIBUTES:
                self.parse_R_object(references)
            return NOTHING

    def _pairs(self, flags: int, references: list[RObject]) -> RObject:
        is_list, pairs = flags & 255 == RObjectType.LIST.value, []
        while flags & 255 in PAIRS:
            if flags & HAS_ATTRIBUTES:
                self.parse_R_object(references)
            tag = self.parse_R_object(references) if flags & HAS_TAG else None
            pairs.append((tag, self.parse_R_object(references)))
            flags = self.parse_int()
        self.ahead.append(flags)
        rest = self.parse_R_object(references)
        for tag, head in reversed(pairs):
            rest = RObject(INFO[RObjectType.LIST], (head, rest), None, tag)
        return rest if is_list else NOTHING

    def _parse_bytecode(self, reference_list: Any, bytecode_rep_list: Any = None) -> tuple[RObject, list[RObject]]:
        """It is passed over. Only the outermost starts with a count of its repeated parts."""
        self.parse_int()
        self._skip_code(reference_list)
        return NOTHING, []

    def _skip_code(self, references: list[RObject]) -> None:
        self.parse_R_object(references)
        waiting = self.parse_int()  # its constants, and then the two halves of each pair among them
        while waiting > 0:
            self.spend(items=1)
            kind, waiting = self.parse_int(), waiting - 1
            if kind == FIRST_OF_REPEATED:
                _, kind = self.parse_int(), self.parse_int()
            if kind == REPEATED:
                self.parse_int()
            elif kind == BYTECODE:
                with self.nested():
                    self._skip_code(references)
            else:
                if kind in CODE_PAIRS_WITH_ATTRIBUTES:
                    self.parse_R_object(references)
                self.parse_R_object(references)
                waiting += 2 * (kind in (*CODE_PAIRS, *CODE_PAIRS_WITH_ATTRIBUTES))


def saved_objects(name: str, stream: BinaryIO, budget: Budget) -> dict[str, RValue]:
    """By name. The one object of an .rds has none."""
    start = stream.read(2)
    if several := start == b"RD":
        start = stream.read(5)[3:]
    if start != b"X\n":
        raise InputError(name, "was saved with ascii = TRUE or xdr = FALSE. Save it again with R's defaults")
    try:
        with warnings.catch_warnings(action="ignore"):
            saved = _Parser(name, stream, budget).parse_all().object
            return _tagged(saved) if several else {"": _value(saved)}
    except InputError:
        raise
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        AssertionError,
        ArithmeticError,
        RuntimeError,
        NameError,
    ):
        # rdata meets a damaged file with any of these.
        raise InputError(name, "is damaged: it starts as R's saved objects do, but does not go on so") from None


def _text(item: RObject) -> str:
    content: bytes = item.value or b""
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _tagged(pairs: RObject | None) -> dict[str, RValue]:
    values = {}
    while pairs is not None and pairs.info.type is RObjectType.LIST:
        if pairs.tag is not None:
            values[_text((pairs.tag.referenced_object or pairs.tag).value)] = _value(pairs.value[0])
        pairs = pairs.value[1]
    return values


def _value(item: RObject) -> RValue:
    """References are not followed. They lead only to code and environments, and may lead in a circle."""
    kind, attributes = item.info.type, _tagged(item.attributes)
    if kind in (RObjectType.LGL, RObjectType.INT, RObjectType.REAL):
        return RValue(np.ma.filled(item.value.astype(float, copy=False), np.nan), attributes=attributes)
    if kind is RObjectType.STR:
        return RValue(texts=[_text(each) for each in item.value], attributes=attributes)
    return RValue(items=[_value(each) for each in item.value] if kind is RObjectType.VEC else [], attributes=attributes)
