"""What one cell says: a number, a year, an age or a heading."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from hcrlab.errors import InputError, quoted

Mark = Literal["point", "comma"]

MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "-", "--", "–", "—", "−", ".", "..", "...", "…"}
MISSING |= {":", ": z", ": u", ": m", "[z]", "nd", "n.d."}
TRACES = {"<0.5", "< 0.5", "<0,5", "0 0"}  # as ICES and FAO write what rounds to 0
WITHHELD = "confidential"
YEAR_NAMES = ("year", "years", "yr", "fishing_year", "año", "ano", "année", "jahr", "season", "fishing_season")
AGE_NAMES = ("age", "ages", "age_class", "age_group")
BIN_NAMES = ("bin", *AGE_NAMES, "length", "len", "length_bin", "length_class")
UNSAVED = "=?"  # stands for a formula with no saved result
FORMULA_ERROR = re.compile(r"#[A-Z/0]+[!?]|Err:\d+|=\?")
TOTAL = re.compile(r"((grand|sub)[ _]?)?(totals?|sum|mean|average):?([ _(]+\d{4}\D{1,4}\d{2,4}\)?)?", re.I)


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<by>[{thousands} '\u2019])\d{{3}}(?:(?P=by)\d{{3}})*"
    return re.compile(rf"[-+−]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[-+]?\d+)?", re.I | re.A)


_GRAMMARS: dict[Mark, re.Pattern[str]] = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}
_ONLY_POINT = re.compile(r"\d+\.(?:\d\d?|\d{4,})", re.A)  # the usual case, for speed
_YEAR = re.compile(r"[xy]?(\d{1,4}|[12][,. ']\d{3})(?:[.,]0{1,2})?", re.I | re.A)
_SEASON = re.compile(r"x?(\d{4}) ?[-/–—_.] ?(\d{4}|\d{1,2})", re.I | re.A)
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}([ T].*)?|[a-z]{3}[-/ ]\d{2,4}|\d\d?-[a-z]{3}(-\d+)?", re.I)
_BIN = re.compile(
    r"(?:age|len|length|[alx])?[ _.]?(\d{1,4}(?:[.,]\d{1,6})?)(?: ?[-–] ?\d[\d.,]*)?[ _]?(?:\+|\.|plus|cm|mm)?",
    re.I | re.A,
)
_PLAIN = {0xFEFF: None, 0x200B: None} | {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
_FOOTNOTE = re.compile(r"[*†‡§¹²³⁴]+|\(?[a-z]\)?|[(\[]\w[)\]]")
# ICES writes "0 c", Eurostat ": c", Canada "x", Australia "np" and the United States "(D)" or stars.
_WITHHELD = re.compile(
    r"([0:] ?)?[(\[@]?(c|x|conf\.?|n\.?p\.?)[)\]]?|\([ds]\)|\*+|(confidenti[ae]l|withheld|suppressed|redacted)\b.*",
    re.I,
)
_PROVISIONAL = r"prov(?:isional)?|prel(?:im(?:inary)?)?|est(?:imated?)?|revised"
_SIGNS = rf"[*†‡§#¹²³⁴⁵]{{1,3}}|[(\[][a-z\d][)\]]|[a-z]/|[(\[]?(?:{_PROVISIONAL})\.?[)\]]?"
# Few letters are marks on a number, since 5k, 5m and 5t are not 5. Nor is 10³ ten, or 0* surely a zero.
_MARKED_NUMBER = re.compile(
    rf"(?!10[²³⁴⁵]|0[^.,\d])([\d.,' ]*\d)(?: ?(?:{_SIGNS}|[pr])| (?:[abdefsu]|[bd]?ep|[bd][ep]|\d/))", re.I
)
_MARKED_YEAR = re.compile(
    rf"(?:fy ?|\[)?(\d{{4}}(?: ?[-/–—] ?(?:\d{{4}}|\d\d))?)\]?"
    rf"(?: ?(?:{_SIGNS}|[a-fprs]|\[yr\d{{4}}\])| \d[/)])?",
    re.I,
)
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:r?uary|ch|il|[ety]|ust|t?ember|o?ber)?"
_DATED = re.compile(
    r"(\d{4})(?:[-/m](?:0\d|1[012])(?:[-/]\d\d(?:[ T].*)?)?|[- ]?q[1-4])|\d\d?([-/.])\d\d?\2(\d{4})(?: .*)?"
    rf"|(?:\d\d?[- ])?{MONTH}[- ](\d{{4}})|((?:19|20)\d\d)(?:0[1-9]|1[012])",
    re.I | re.A,
)


class Stored(str):
    """A number that a workbook holds as one, so that no decimal mark applies to it."""

    __slots__ = ()


class _Spanned(str):
    __slots__ = ()


SPANNED = _Spanned()  # a blank that is part of the merged cell to its left


def tidy(text: str) -> str:
    """Trimmed, with every kind of space as one plain space, and full-width letters and digits as plain ones."""
    return " ".join((text if text.isascii() else text.translate(_PLAIN)).split())


def is_missing(text: str) -> bool:
    return text.lower() in MISSING


def is_withheld(text: str) -> bool:
    """Whether there is a value, which may not be published."""
    return bool(_WITHHELD.fullmatch(text))


def not_a_zero(key: int) -> str:
    return f"{key} is confidential, which is not a zero. Give its true value or an estimate, or leave out that year"


def unmarked(text: str) -> str:
    """41 for 41* or 41 p."""
    if text in TRACES:
        return "0"
    match = None if text[-1:].isdecimal() or len(text) > 40 else _MARKED_NUMBER.fullmatch(text)
    return match[1] if match and not re.search(r"[(\[]c", text) else text


def unmarked_year(text: str) -> str:
    """2003 for 2003*, 2003p, [2003] or FY2003."""
    match = None if isinstance(text, Stored) else _MARKED_YEAR.fullmatch(text)
    return match[1] if match else text


def readings(text: str) -> dict[Mark, float]:
    """The number under each decimal mark that allows it."""
    text = unmarked(text)
    if isinstance(text, Stored) or (text.isascii() and text.isdigit()):
        return dict.fromkeys(_GRAMMARS, float(text))
    if _ONLY_POINT.fullmatch(text):
        return {"point": float(text)}
    by_mark: dict[Mark, float] = {}
    for mark, grammar in _GRAMMARS.items():
        if match := grammar.fullmatch(text):
            plain = text.replace(match["by"], "") if match["by"] else text
            by_mark[mark] = float(plain.replace(",", ".").replace("−", "-"))
    return by_mark


def is_number(text: str) -> bool:
    return bool(text) and (isinstance(text, Stored) or any(each.fullmatch(text) for each in _GRAMMARS.values()))


def is_value(text: str) -> bool:
    return is_number(unmarked(text)) or is_calendar_year(text)


@dataclass(frozen=True)
class Notation:
    """How a table writes numbers. A cell such as 1,234 has two meanings unless the mark is settled."""

    mark: Mark | None = None
    settled: bool = False
    plain_csv: bool = False  # commas between cells, so that 1.234 has a decimal point

    @staticmethod
    def of(texts: Iterable[str], comma_separated: bool) -> "Notation":
        votes = Counter(next(iter(by_mark)) for by_mark in map(readings, set(texts)) if len(by_mark) == 1)
        mark: Mark | None = None if not votes else "comma" if votes["comma"] > votes["point"] else "point"
        return Notation(mark, len(votes) == 1, comma_separated and mark != "comma")

    def number(self, where: str, text: str) -> float | None:
        if is_missing(text):
            return None
        by_mark = readings(text)
        if not by_mark:
            raise InputError(where, f"{quoted(text)} is not a number{_hint(text)}")
        if self.mark and self.mark not in by_mark:
            problem = f"{quoted(text)} is not a number in a table with a decimal {self.mark}"
            raise InputError(where, f"{problem}. Use one decimal mark throughout, or set the decimal option")
        if len(set(by_mark.values())) > 1 and not self.settled and not (self.plain_csv and "." in text):
            low, high = sorted(by_mark.values(), key=abs)
            problem = f"{quoted(text)} could be {low:g} or {high:g}"
            raise InputError(where, f'{problem}. Set the decimal option to "point" or "comma"')
        value = by_mark[self.mark] if self.mark else by_mark["point"]
        if not math.isfinite(value):
            raise InputError(where, f"{quoted(text)} is too large")
        if value < 0:
            raise InputError(where, f"{text[:60]} is negative")
        return abs(value)


def _hint(text: str) -> str:
    if text == UNSAVED:
        return ", but a formula with no saved result. Open the workbook in a spreadsheet program and save it"
    if is_withheld(text):
        return ", but stands for a confidential one, which is not a zero"
    if FORMULA_ERROR.fullmatch(text):
        return ", but a formula's error. Mend the formula, or leave the cell blank"
    if _DATE.fullmatch(text):
        return ", but a date. Format the cell as a number, and type it again"
    if _FOOTNOTE.fullmatch(text.lstrip("0123456789., ")) and text[0].isdigit():
        return ". Take the footnote mark off it"
    return ""


def season_start(text: str) -> int | None:
    """2007 for 2007/08. None unless the two years follow each other."""
    match = None if isinstance(text, Stored) else _SEASON.fullmatch(text)
    if not match or ("." in text and text[0].isdigit()):  # only R's X2007.08 has a point
        return None
    return int(match[1]) if str(int(match[1]) + 1).endswith(match[2]) else None


def plain_year(text: str) -> int | None:
    match = _YEAR.fullmatch(text)
    if not match or (isinstance(text, Stored) and "." in text):
        return None
    return int(re.sub(r"\D", "", match[1]))


def is_calendar_year(text: str) -> bool:
    text = unmarked_year(text)
    return 1800 <= (plain_year(text) or season_start(text) or 0) <= 2200


def year_of_date(text: str) -> int | None:
    """2003 for 2003-07-16T00:00:00Z, 2003-07, 200307, 2003Q3, July 2003 or 16/07/2003."""
    match = _DATED.fullmatch(text)
    return int(match[1] or match[3] or match[4] or match[5]) if match else None


def year(where: str, text: str, season: str | None) -> int:
    if (start := season_start(unmarked_year(text))) is not None:
        return start + (season == "second")
    if (year := plain_year(unmarked_year(text))) is not None:
        return year
    if is_missing(text):
        raise InputError(where, "is missing. Every row needs a year")
    if _DATE.fullmatch(text):
        problem = f"{quoted(text)} is a date. A spreadsheet turns a season such as 2007/08 into one"
        raise InputError(where, f"{problem}: format the column as text, and type it again")
    raise InputError(where, f"must be a whole year, such as 2014, or a season, such as 2007/08, not {quoted(text)}")


def lower_edge(text: str) -> float | None:
    """The age or length that 3, 10+, "age 3", a3, X3 or 30-35 starts at."""
    match = _BIN.fullmatch(split_heading(text)[0] if text.endswith((")", "]")) else text)
    return float(match[1].replace(",", ".")) if match else None


def edge(where: str, text: str) -> float:
    if (edge := lower_edge(text)) is None:
        raise InputError(where, f"must be an age or length, such as 3 or 10+, not {quoted(text)}")
    return edge


def age(where: str, text: str) -> int:
    edge = lower_edge(text)
    if edge is None or not edge.is_integer() or re.search("[-–]", text):
        raise InputError(where, f"must be a whole age, such as 3 or 10+, not {quoted(text)}")
    return int(edge)


def split_heading(text: str) -> tuple[str, str]:
    """The key and the unit: "Catch TIB (t)" gives catch_tib and t."""
    brackets = r"[(\[]([^()\[\]]*)[)\]]"
    unit = ", ".join(bracketed.strip() for bracketed in re.findall(brackets, text))
    return "_".join(re.sub(brackets, " ", text).lower().strip("#*†‡¹: ").split()), unit
