"""Reading a user's text file, whatever wrote it."""

import json
import re
import tomllib
from collections import Counter
from pathlib import Path
from typing import Any

from hcrlab.errors import InputError
from hcrlab.fishery.limits import DEEPEST, MAX_KEYS
from hcrlab.reading.decoding import decode_text, unicode_of
from hcrlab.reading.limits import MAX_BYTES, check_size

_FAR_TOO_DEEP = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){64}""")
_KEY = re.compile(r"^[^#=\n]*+=", re.M)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(str(path), f"cannot be read: {error.strerror}") from None
    check_size(path.name, content)
    return content


def read_document(path: Path) -> dict[str, Any]:
    return parse_document(path.name, read_bytes(path))


def parse_document(name: str, content: bytes) -> dict[str, Any]:
    """A JSON object if the text starts with a brace, and otherwise TOML."""
    # A code page cannot be told for sure, and here there is no place to say that one was guessed.
    text, _ = decode_text(name, content, unicode_of(content) or "utf-8")
    is_json = text.lstrip().startswith("{")
    if not is_json:
        _check_before_parsing(name, text)
    try:
        document: dict[str, Any] = json.loads(text, object_pairs_hook=_once) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(name, f"is not valid {'JSON' if is_json else 'TOML'}: {error}") from None
    return document


def _check_before_parsing(name: str, text: str) -> None:
    """tomllib's time and memory grow with the square of a dotted key's length. `check_outline` has the exact limits."""
    if _FAR_TOO_DEEP.search(text):
        raise InputError(name, f"has a key that is nested deeper than the limit of {DEEPEST} levels")
    if len(_KEY.findall(text)) > 2 * MAX_KEYS:
        raise InputError(name, f"has more than the limit of {MAX_KEYS:,} keys")


def _once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        raise ValueError(f"{Counter(name for name, _ in pairs).most_common(1)[0][0]!r:.80} is given twice")
    return table
