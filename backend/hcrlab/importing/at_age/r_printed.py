"""An R object as dput() or ADMB2R prints it. Only constants, c(), list() and structure() are read, and none is run."""

import re
from dataclasses import replace

import numpy as np

from hcrlab.errors import InputError, quoted
from hcrlab.importing.at_age.r_value import MAX_DEPTH, RValue

MAX_VALUES = 500_000
_TOKEN = re.compile(r'(?:\s|#.*)*+("(?:[^"\\]|\\.)*+"|[\w.+#-]+|\S|\Z)')
_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)L?", re.I | re.A)
_MISSING = re.compile(r"[+-]?(NA(_real_|_integer_)?|nan|inf|1\.#\w+(e\+000)?)", re.I)
_ATTRIBUTES = {".Names": "names", ".Dim": "dim", ".Dimnames": "dimnames"}
Item = RValue | float | str


class _Reader:
    def __init__(self, name: str, text: str) -> None:
        self.name, self.text, self.position, self.count = name, text, 0, 0
        self.token = ""
        self.take()

    def take(self) -> str:
        match = _TOKEN.match(self.text, self.position)
        assert match is not None
        taken, self.token, self.position = self.token, match[1], match.end()
        return taken

    def error(self, problem: str) -> InputError:
        if not self.token:
            return InputError(
                self.name, "is cut off: it ends before its last bracket. Copy it, or run the model, again"
            )
        return InputError(f"{self.name}, line {self.text.count(chr(10), 0, self.position) + 1}", problem)

    def item(self, word: str, depth: int) -> Item:
        self.count += 1
        if self.count > MAX_VALUES or depth > MAX_DEPTH:
            raise self.error(f"is beyond the limit of {MAX_VALUES:,} values, or that of {MAX_DEPTH} levels of nesting")
        if number := len(word) < 40 and _NUMBER.fullmatch(word):
            return float(number[1])
        if len(word) > 1 and word[0] == '"':
            return word[1:-1]
        if word in ("TRUE", "FALSE") or _MISSING.fullmatch(word):
            return {"TRUE": 1.0, "FALSE": 0.0}.get(word, np.nan)
        if word == "NULL":
            return RValue()
        if word not in ("c", "list", "structure") or self.take() != "(":
            raise self.error(f"{quoted(word)} is not a number, a text, c(), list() or structure(), and nothing is run")
        names, items = self.arguments(depth + 1)
        named = {"names": RValue(texts=names)} if any(names) else {}
        if word == "list":
            return RValue(items=list(map(_value, items)), attributes=named)
        if word == "c":
            if any(isinstance(item, RValue) for item in items):
                raise self.error("c() may hold only numbers or texts")
            texts = any(isinstance(item, str) for item in items)
            return RValue(None if texts else np.array(items, float), list(map(str, items)) * texts, attributes=named)
        value = _value(items[0]) if items else RValue()
        added = {_ATTRIBUTES.get(name, name): _value(item) for name, item in zip(names[1:], items[1:], strict=True)}
        return replace(value, attributes=value.attributes | added)

    def arguments(self, depth: int) -> tuple[list[str], list[Item]]:
        names, items = [], []
        while self.token != ")":
            name, word = "", self.take()
            if self.token == "=":
                name, _, word = word.strip('"'), self.take(), self.take()
            names.append(name)
            items.append(self.item(word, depth))
            if self.token not in (",", ")"):
                raise self.error(f"a comma or a bracket must come before {quoted(self.token)}")
            if self.token == ",":
                self.take()
        self.take()
        return names, items


def _value(item: Item) -> RValue:
    return (
        RValue(np.array([item])) if isinstance(item, float) else RValue(texts=[item]) if isinstance(item, str) else item
    )


def printed_object(name: str, text: str) -> RValue:
    reader = _Reader(name, text)
    return _value(reader.item(reader.take(), 0))
