"""Reading a user's text file, whatever wrote it."""

import json
import tomllib
from pathlib import Path
from typing import Any

from hcrlab.errors import InputError
from hcrlab.reading.decoding import decode_text, unicode_of
from hcrlab.reading.limits import MOST_BYTES, check_size


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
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
    try:
        document: dict[str, Any] = json.loads(text, object_pairs_hook=_once) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(name, f"is not valid {'JSON' if is_json else 'TOML'}: {error}") from None
    return document


def _once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        names = [name for name, _ in pairs]
        raise ValueError(f"{next(name for name in names if names.count(name) > 1)!r} is given twice")
    return table
