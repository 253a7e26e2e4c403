"""Reading a user's text file, whatever wrote it."""

import codecs
import json
import tomllib
from pathlib import Path
from typing import Any

from hcrlab.errors import InputError

MOST_BYTES = 10_000_000


def read_text(path: Path) -> str:
    """UTF-8 or UTF-16, with line ends made plain. Other encodings cannot be told apart, so are refused."""
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(str(path), f"cannot be read: {error.strerror}") from None
    if len(content) > MOST_BYTES:
        raise InputError(path.name, f"is larger than the limit of {MOST_BYTES // 1_000_000} MB")
    encoding = "utf-16" if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path.name}, line {line}", "is not UTF-8 text. Save the file as UTF-8") from None
    if "\0" in text:
        raise InputError(path.name, "is not UTF-8 text. Save the file as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_document(path: Path) -> dict[str, Any]:
    """A JSON object if the text starts with a brace, and otherwise TOML."""
    text = read_text(path)
    is_json = text.lstrip().startswith("{")
    try:
        document: dict[str, Any] = json.loads(text, object_pairs_hook=_once) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(path.name, f"is not valid {'JSON' if is_json else 'TOML'}: {error}") from None
    return document


def _once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        names = [name for name, _ in pairs]
        raise ValueError(f"{next(name for name in names if names.count(name) > 1)!r} is given twice")
    return table
