"""Choosing the language of a request or a command."""

from collections.abc import Iterator
from contextlib import contextmanager

from hcrlab.errors import unknown
from hcrlab.language import CURRENT, LANGUAGES, current_language


@contextmanager
def in_language(language: str | None) -> Iterator[None]:
    """None leaves it as it is."""
    if language is not None and language not in LANGUAGES:
        raise unknown("language", "language", language, LANGUAGES)
    token = CURRENT.set(language or current_language())
    try:
        yield
    finally:
        CURRENT.reset(token)
