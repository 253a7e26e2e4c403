"""Where an xls workbook has formulas' errors. The formats are Microsoft's [MS-CFB] and [MS-XLS]."""

import struct
from collections.abc import Iterator, Sequence

from hcrlab.errors import InputError

SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_BEGIN, _END, _SHEET, _FORMULA, _BOOLEAN_OR_ERROR, _PASSWORD = 0x809, 0x0A, 0x85, 0x06, 0x205, 0x2F
_LAST_SECTOR = 0xFFFFFFFA

Errors = list[tuple[int, int, str]]  # row, column and text


def error_cells(name: str, content: bytes) -> list[Errors]:
    """For each sheet, in the workbook's order."""
    encrypted = InputError(name, "is encrypted. Save it without a password")
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise encrypted
    starts: list[int] = []
    by_start: dict[int, Errors] = {}
    within: list[Errors] = []  # a chart's records lie inside its sheet's
    try:
        for at, kind, data in _records(_workbook_stream(content)):
            if kind == _PASSWORD:
                raise encrypted
            if kind == _BEGIN:
                within.append(by_start.setdefault(at, []))
            elif kind == _END and within:
                within.pop()
            elif kind == _SHEET:
                starts.append(struct.unpack_from("<I", data)[0])
            elif (kind == _BOOLEAN_OR_ERROR and data[7]) or (kind == _FORMULA and _is_error(data)):
                row, column = struct.unpack_from("<HH", data)
                within[-1].append((row, column, _ERRORS.get(data[8 if kind == _FORMULA else 6], "#ERROR")))
    except (struct.error, LookupError):
        raise InputError(name, "is damaged, or is not an xls workbook. Save the table as xlsx or CSV") from None
    return [by_start.get(start, []) for start in starts]


def _is_error(formula: bytes) -> bool:
    return formula[6] == 2 and formula[12:14] == b"\xff\xff"


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    at = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield at, kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _words(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: bytes, size: int, following: Sequence[int], sector: int) -> bytes:
    pieces = {}
    while sector < _LAST_SECTOR and sector not in pieces:
        pieces[sector] = sectors[sector * size : (sector + 1) * size]
        sector = following[sector]
    return b"".join(pieces.values())


def _workbook_stream(content: bytes) -> bytes:
    size = {9: 512, 12: 4096}[content[30]]
    sectors = content[size:]
    directory, _, small_below, small_table, _, more = struct.unpack_from("<6I", content, 48)
    # The header lists the table's sectors for the first 7 MB, and one more sector those for the next 8.
    listed = _words(content[76:512]) + _words(sectors[more * size : (more + 1) * size - 4])
    following = _words(b"".join(sectors[at * size : (at + 1) * size] for at in listed))
    entries = _chain(sectors, size, following, directory)
    streams = {
        entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower(): at
        for at in reversed(range(0, len(entries), 128))
    }
    first, length = struct.unpack_from("<II", entries, (streams.get("workbook") or streams["book"]) + 116)
    if length >= small_below:
        return _chain(sectors, size, following, first)[:length]
    small = _chain(sectors, size, following, struct.unpack_from("<I", entries, 116)[0])
    return _chain(small, 64, _words(_chain(sectors, size, following, small_table)), first)[:length]
