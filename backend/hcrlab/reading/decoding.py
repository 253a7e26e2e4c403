"""Text from bytes, whatever wrote them."""

import codecs
import re

import charset_normalizer

from hcrlab.errors import InputError, quoted
from hcrlab.reading.limits import check_size

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_FAMILIES = ("utf-8", "utf-16", "utf-32", "ascii", "cp", "iso8859", "mac", "koi8", "shift_jis", "euc", "gb", "big5")
_WINDOWS = [*(f"cp{page}" for page in range(1250, 1259)), "cp874", "cp932", "gbk", "cp949", "cp950"]


def known_encoding(encoding: str) -> str:
    try:
        if (canonical := codecs.lookup(encoding).name).startswith(_FAMILIES):
            return canonical
    except (LookupError, ValueError):
        pass
    raise InputError("", f"there is no encoding {quoted(encoding)}. Try utf-8, utf-16 or cp1252")


def decode_text(name: str, content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, with line ends made plain, and a sentence on its encoding."""
    check_size(name, content)
    chosen = known_encoding(encoding) if encoding else unicode_of(content)
    note = f"The text is read as {(chosen or '').upper()}."
    if chosen is None:
        chosen = _code_page(content)
        note = f"The text is not UTF-8, and is guessed to be {chosen}. If letters look wrong, set the encoding option."
    try:
        text = content.decode(chosen).lstrip("\ufeff").rstrip("\x1a")
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{name}, line {line}", f"is not {chosen.upper()} text. Save the file as UTF-8") from None
    if re.search(r"[\x00-\x08]", text):
        raise InputError(name, "is not text. Save the file as UTF-8")
    return text.replace("\r\n", "\n").replace("\r", "\n"), note


def unicode_of(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:4000]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    try:
        content.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(content: bytes) -> str:
    """A few accents among numbers are too little to tell by, so they are taken as Western."""
    lines = [line for line in content.splitlines() if not line.isascii()]
    sample = b"\n".join(lines)[:20_000].rpartition(b"\n")[0] if len(lines) > 100 else b"\n".join(lines)[:20_000]
    if not re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    best = charset_normalizer.from_bytes(sample, cp_isolation=_WINDOWS).best()
    return best.encoding if best else "cp1252"
