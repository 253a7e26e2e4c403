"""Finding and reading the text files of a source."""

from collections.abc import Callable, Iterator

from hcrlab.importing.source import Files
from hcrlab.reading import MAX_BYTES
from hcrlab.reading.decoding import decode_text, unicode_of

HEAD = 8000  # bytes


def content_of(files: Files, name: str) -> bytes:
    """Enough of it for the table reader to refuse one that is too large."""
    with files[name]() as stream:
        return stream.read(MAX_BYTES + 1)


def text_of(files: Files, name: str) -> str:
    return decode_text(name, content_of(files, name))[0]


def starting_as(files: Files, fits: Callable[[str], object]) -> Iterator[str]:
    """The names of those whose first lines fit."""
    for name, opener in files.items():
        with opener() as stream:
            start = stream.read(HEAD)
        text = start.decode(unicode_of(start) or "cp1252", "replace").lstrip("\ufeff")
        if fits(text.replace("\r\n", "\n").replace("\r", "\n")):
            yield name
