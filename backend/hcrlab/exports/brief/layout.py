"""The blocks that a brief is made of, and how many pages they take. Lengths are in points.

Word and the browser lay out the pages themselves, in Arial and with these exact line heights. The heights here are
estimates that err on the tall side.
"""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hcrlab.exports.plot import Plot
from hcrlab.figures.style import DANGER, INK, MUTED

WIDTH, HEIGHT = 510, 745  # of A4, within margins of 15 mm and over a footer
CELL_SIDE, CELL_END, RULE = 4, 2, 0.75  # a cell's padding, and the line under it
GAP = 4  # over a table or a row of plots
GOOD, ACCENT, SHADE = "#17692f", "#0b4f9e", "#e7ebef"


class Style(NamedTuple):
    size: float
    leading: float
    before: float
    bold: bool = False
    colour: str = INK


STYLES = {
    "title": Style(16, 19.5, 0, bold=True),
    "heading": Style(10.5, 13.5, 9, bold=True, colour=ACCENT),
    "finding": Style(14, 17.25, 3, bold=True),
    "body": Style(9, 12, 3),
    "alert": Style(9, 12, 3, bold=True, colour=DANGER),
    "note": Style(8, 10.5, 3, colour=MUTED),
    "cell": Style(8, 10.5, 0),
    "strong": Style(8, 10.5, 0, bold=True),
    "better": Style(8, 10.5, 0, colour=GOOD),
    "worse": Style(8, 10.5, 0, colour=DANGER),
    "same": Style(8, 10.5, 0, colour=MUTED),
}


@dataclass(frozen=True)
class Text:
    words: str
    style: str = "body"
    lead: str = ""  # in bold, before the words

    def height(self, width: float = WIDTH) -> float:
        style = STYLES[self.style]
        words = [(word, True) for word in self.lead.split()] + [(word, style.bold) for word in self.words.split(" ")]
        lines, used = 1, 0.0
        for word, bold in words:
            length = style.size * sum(map(_ems, word)) * (1.1 if bold else 1.02)
            if used and used + length > width:
                lines, used = lines + 1, 0
            broken, used = divmod(used + length, width)
            lines, used = lines + int(broken), used + style.size * _ems(" ")
        return style.before + lines * style.leading


def _ems(letter: str) -> float:
    """Arial's width for a letter of its kind."""
    plain = unicodedata.normalize("NFD", letter)[0]
    if plain in " \u00a0\u202fijlftI.,:;!/'\u2019":
        return 0.28
    if plain in "r-()“”":
        return 0.34
    if plain in "MWmw%@&—…ŒÆœæ" or ord(plain) > 0x3FF:
        return 1.3 if unicodedata.east_asian_width(letter) == "W" else 1.0
    return 0.76 if plain.isupper() else 0.5 if plain in "cksvxyz" else 0.56 if plain.isascii() else 0.62


Cell = Sequence[Text]


@dataclass(frozen=True)
class BriefTable:
    shares: Sequence[float]  # of the page's width
    rows: Sequence[Sequence[Cell]]  # the first has the headings

    @property
    def widths(self) -> list[float]:
        return [WIDTH * share / sum(self.shares) for share in self.shares]

    def height(self) -> float:
        def tallest(row: Sequence[Cell]) -> float:
            cells = zip(row, self.widths, strict=True)
            return max(sum(text.height(width - 2 * CELL_SIDE) for text in cell) for cell, width in cells)

        return GAP + sum(tallest(row) + 2 * CELL_END + RULE for row in self.rows)


@dataclass(frozen=True)
class Plots:
    """Side by side."""

    plots: dict[str, Plot]  # by name
    tall: float  # with their titles

    @property
    def wide(self) -> float:
        return WIDTH / len(self.plots) - 1

    def height(self) -> float:
        return 2 * GAP + self.tall


Block = Text | BriefTable | Plots
Group = Sequence[Block]  # which is never split between pages


def pages(groups: Iterable[Group]) -> int:
    count, used = 1, 0.0
    for group in groups:
        height = sum(block.height() for block in group)
        if used + height > HEIGHT:
            count, used = count + 1 + int(height // HEIGHT), 0
        used += height
    return count
