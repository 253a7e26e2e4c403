"""Opening a source: a folder, a zip or one file. Files are unpacked as they are read, and nothing is written."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, cast

from hcrlab.errors import InputError, quoted
from hcrlab.importing.source import Files
from hcrlab.reading.archive import DAMAGED, entry_path

MAX_FILE_BYTES = 500_000_000  # once unpacked
MAX_FILES = 5_000
DEEPEST_FOLDER = 4
UNPACKERS: dict[bytes, Callable[[BinaryIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_ENDINGS = re.compile(r"(\.(sso|rds|rda|rdata|rdat|dat|csv|txt|zip|gz|bz2|xz))+$", re.I)
# What files, folders and R's objects are called whatever their stock.
_COMMON_NAMES = re.compile(
    r"|report|((sam.?)?fit|stk)([._\d].*)?|(fl)?stocks?|model|output|results?|data|downloads", re.I
)
Opener = Callable[[], BinaryIO]


class Source(NamedTuple):
    name: str
    files: Files  # by their paths within it, with forward slashes
    folder: str = ""  # that it lies in, if known

    def title(self, stock: str) -> str:
        """The first name that tells one stock from another: the stock's, the source's or its folder's."""
        tables = any(file.lower().endswith(".csv") and self.name.startswith(file) for file in self.files)
        names = (_ENDINGS.sub("", name) for name in (stock, "" if tables else self.name, self.folder))
        return next((name for name in names if not _COMMON_NAMES.fullmatch(name)), "Imported stock")


def open_source(path: str | Path) -> Source:
    path = Path(path)
    if path.is_dir():
        source = _source(path.resolve().name, _in_folder(path))
    elif path.is_file():
        source = _loose(path.name, {path.name: partial(_opened, path)})
    else:
        raise InputError(str(path), "there is no such file or folder")
    return source._replace(folder=path.resolve().parent.name)


def source_of(name: str, contents: Mapping[str, bytes]) -> Source:
    """From files in memory, by name."""
    return _loose(name, {file: partial(io.BytesIO, content) for file, content in contents.items()})


def _loose(name: str, files: Mapping[str, Opener]) -> Source:
    """A zip that comes alone stands for its files. A workbook is a zip too, but is one file."""
    if len(files) == 1:
        ((file, opener),) = files.items()
        with _named_errors(file), opener() as stream:
            is_zip = stream.read(4) in (b"PK\x03\x04", b"PK\x05\x06")
        if is_zip and not file.lower().endswith((".xlsx", ".ods")):
            return _source(name, _in_zip(file, opener))
    return _source(name, files.items())


def _opened(path: Path) -> BinaryIO:
    return path.open("rb")


def _in_folder(folder: Path) -> Iterator[tuple[str, Opener]]:
    for parent, folders, names in os.walk(folder):
        within = Path(parent).relative_to(folder)
        folders[:] = sorted(name for name in folders if name[0] != "." and len(within.parts) < DEEPEST_FOLDER)
        for name in sorted(names):
            if (path := Path(parent, name)).is_file():
                yield (within / name).as_posix(), partial(_opened, path)


def _in_zip(name: str, opener: Opener) -> Iterator[tuple[str, Opener]]:
    def member(entry: zipfile.ZipInfo) -> BinaryIO:
        with ExitStack() as stack:
            archive = stack.enter_context(zipfile.ZipFile(stack.enter_context(opener())))
            return _buffered(entry.filename, stack.enter_context(archive.open(entry)), stack.pop_all())

    with _named_errors(name), opener() as stream, zipfile.ZipFile(stream) as archive:
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
    return ((entry_path(name, entry), partial(member, entry)) for entry in entries)


def _source(name: str, openers: Iterable[tuple[str, Opener]]) -> Source:
    listed = list(islice(openers, MAX_FILES + 1))
    if len(listed) > MAX_FILES:
        raise InputError(name, f"holds more than the limit of {MAX_FILES:,} files. Give the folder of one run")
    files: dict[str, Opener] = {}
    # A file that lies beside a packed copy of itself sorts first, and is the one that is read.
    for path, opener in sorted(listed, key=lambda entry: entry[0]):
        if not any(part.startswith((".", "__MACOSX")) for part in path.split("/")):
            files.setdefault(re.sub(r"(?i)\.(gz|bz2|xz)$", "", path), partial(_unpacked, path, opener))
    while len({path.partition("/")[0] for path in files}) == 1 and all("/" in path for path in files):
        files = {path.partition("/")[2]: opener for path, opener in files.items()}
    return Source(name, files)


def _unpacked(name: str, opener: Opener) -> BinaryIO:
    with _named_errors(name), ExitStack() as stack:
        with opener() as stream:
            start = stream.read(6)
        stream = stack.enter_context(opener())
        for signature, unpacker in UNPACKERS.items():
            if start.startswith(signature):
                stream = stack.enter_context(unpacker(stream))
        return _buffered(name, stream, stack.pop_all())


def _buffered(name: str, stream: Any, opened: ExitStack) -> BinaryIO:
    return cast(BinaryIO, io.BufferedReader(_Bounded(name, stream, opened), 1 << 16))


class _Bounded(io.RawIOBase):
    """A stream of limited length, whose failures name the file."""

    def __init__(self, name: str, stream: BinaryIO, opened: ExitStack) -> None:
        self._name, self._stream, self._opened, self._room = name, stream, opened, MAX_FILE_BYTES

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with _named_errors(self._name):
            piece = self._stream.read(len(buffer))
        self._room -= len(piece)
        if self._room < 0:
            raise InputError(self._name, f"unpacks to more than the limit of {MAX_FILE_BYTES // 1_000_000} MB")
        buffer[: len(piece)] = piece
        return len(piece)

    def close(self) -> None:
        self._opened.close()
        super().close()


@contextmanager
def _named_errors(name: str) -> Iterator[None]:
    place = quoted(name)[1:-1]
    try:
        yield
    except InputError:
        raise
    except EOFError:
        raise InputError(place, "is cut off: its packed data stop short. Copy it again") from None
    except (*DAMAGED, lzma.LZMAError) as error:
        reason = getattr(error, "strerror", None)
        raise InputError(place, f"cannot be read: {reason}" if reason else "is damaged or cut off") from None
