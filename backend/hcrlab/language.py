"""The catalogue of messages, and the language that the present request or command is answered in.

A message is its own English text, with `str.format` fields. Each other language is one gettext file in `locales/`.
"""

import functools
import io
import string
from collections.abc import Callable, Hashable, Iterable
from contextvars import ContextVar
from datetime import date
from gettext import GNUTranslations, NullTranslations
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from babel import Locale
from babel.dates import format_date
from babel.lists import format_list
from babel.messages import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.numbers import get_decimal_symbol, get_group_symbol

ENGLISH = "en"
LOCALES = Path(__file__).with_name("locales")
LANGUAGES = (ENGLISH, *sorted(path.stem for path in LOCALES.glob("*.po")))

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

CURRENT = ContextVar("language", default=ENGLISH)
current_language = CURRENT.get


def tr(message: str, /, **fields: object) -> str:
    """A message in the present language. With no fields, braces are left alone, as in a label that a user wrote."""
    translated = message and _translations(current_language()).gettext(message)
    return _fill(translated, fields) if fields else translated


def tr_plural(singular: str, plural: str, count: int, /, **fields: object) -> str:
    """The number is the field `count`."""
    return _fill(_translations(current_language()).ngettext(singular, plural, count), {"count": count, **fields})


def tr_noop(message: str) -> str:
    """Marks a message for the catalogue, where it is declared before any language is known. Show it with `tr`."""
    return message


def translation_note() -> str:
    """For a paper, which is read away from Help. Nothing in English."""
    return tr("This translation is a language model's, and has not been reviewed.") * (current_language() != ENGLISH)


def page_messages() -> dict[str, str]:
    """Those that the frontend looks up for itself, which are in ICU's syntax."""
    every = () if current_language() == ENGLISH else _catalogue(current_language())
    used = (message for message in every if any(path.startswith("frontend/") for path, _ in message.locations))
    return {str(message.id): str(message.string) for message in used if message.string and not message.fuzzy}


def number(value: float, spec: str = ",.6g") -> str:
    """As `format`, with the present language's decimal mark, grouping and space before a percent sign."""
    written = format(value, spec)
    return written if current_language() == ENGLISH else written.translate(_symbols(current_language()))


def long_date(day: date) -> str:
    return format_date(day, "long", locale())


def separators() -> str:
    """The decimal mark and then the grouping mark, as Plotly takes them."""
    return ".,".translate(_symbols(current_language()))


def listed(parts: Iterable[str], alternatives: bool = False) -> str:
    """ "a, b and c", or "a, b or c"."""
    return format_list(list(parts), "or" if alternatives else "standard", locale())


def sentences(*parts: str) -> str:
    """Those that are not empty, as a paragraph."""
    return " ".join(filter(None, parts))


def capital(words: str) -> str:
    return words[:1].upper() + words[1:]


def locale() -> Locale:
    """British English has no comma before the last of a list, and writes the day first."""
    return _locale(current_language())


def cached_by_language(
    maxsize: int,
) -> Callable[[Callable[Arguments, Answer]], Callable[Arguments, Answer]]:
    """`functools.lru_cache`, for a function whose answer holds words."""

    def decorate(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
        @functools.lru_cache(maxsize)
        def cached(_: Hashable, /, *args: Any, **kwargs: Any) -> Answer:
            return function(*args, **kwargs)

        @functools.wraps(function)
        def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Answer:
            return cached(current_language(), *args, **kwargs)  # type: ignore[arg-type]

        return call

    return decorate


@functools.cache
def _locale(language: str) -> Locale:
    return Locale.parse("en_GB" if language == ENGLISH else language)


@functools.cache
def _catalogue(language: str) -> Catalog:
    with (LOCALES / f"{language}.po").open("rb") as source:
        return read_po(source)


@functools.cache
def _translations(language: str) -> NullTranslations:
    """Compiled here, so that a language stays one file."""
    if language == ENGLISH:
        return NullTranslations()
    compiled = io.BytesIO()
    write_mo(compiled, _catalogue(language))
    compiled.seek(0)
    return GNUTranslations(compiled)


@functools.cache
def _symbols(language: str) -> dict[int, str]:
    locale = _locale(language)
    space = locale.percent_formats[None].suffix[0].removesuffix("%")
    return str.maketrans({".": get_decimal_symbol(locale), ",": get_group_symbol(locale), "%": f"{space}%"})


class _Localising(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> Any:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        return number(value, format_spec) if is_number else super().format_field(value, format_spec)


def _fill(message: str, fields: dict[str, object]) -> str:
    return message.format_map(fields) if current_language() == ENGLISH else _Localising().vformat(message, (), fields)
