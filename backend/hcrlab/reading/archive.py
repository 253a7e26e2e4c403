"""A zip archive's files, in memory. Nothing is written to disk."""

import io
import re
import stat
import zipfile
import zlib

from hcrlab.errors import InputError, quoted
from hcrlab.reading.limits import MAX_BYTES, MAX_FILES, MAX_UNPACKED_BYTES, check_size

DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError, OverflowError)


def unpack(name: str, content: bytes) -> dict[str, bytes]:
    """The files by their path in the archive, with forward slashes."""
    check_size(name, content)
    files: dict[str, bytes] = {}
    room = MAX_UNPACKED_BYTES
    too_large = InputError(name, f"unpacks to more than the limit of {room // 1_000_000} MB")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = archive.infolist()
            if len(entries) > MAX_FILES:
                raise InputError(name, f"holds more than the limit of {MAX_FILES:,} files")
            if sum(entry.file_size for entry in entries) > room:
                raise too_large
            for entry in entries:
                path = entry_path(name, entry)
                if entry.filename.endswith(("/", "\\")):
                    continue
                if path in files:
                    raise InputError(name, f"holds {quoted(path)} twice")
                with archive.open(entry) as file:
                    pieces = []
                    # In pieces, since the declared size may be false.
                    while piece := file.read(MAX_BYTES // 10):
                        pieces.append(piece)
                        if (room := room - len(piece)) < 0:
                            raise too_large
                files[path] = b"".join(pieces)
    except InputError:
        raise
    except DAMAGED:
        raise InputError(name, "is damaged, or is not a zip archive") from None
    return files


def entry_path(name: str, entry: zipfile.ZipInfo) -> str:
    path = entry.filename.replace("\\", "/")
    if re.match(r"/|[A-Za-z]:", path) or ".." in path.split("/"):
        problem = "a path outside the archive"
    elif stat.S_ISLNK(entry.external_attr >> 16):
        problem = "a link and not a file"
    elif entry.flag_bits & 1:
        problem = "encrypted. Save it without a password"
    elif entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile cannot bound what the other methods unpack to.
        problem = "packed by an unusual method. Make an ordinary zip archive"
    else:
        return "/".join(part for part in path.split("/") if part not in ("", "."))
    raise InputError(name, f"holds {quoted(entry.filename)}, which is {problem}")
