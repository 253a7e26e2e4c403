"""Tables in a terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from hcrlab.building.cautions import caveat
from hcrlab.exports import PerformanceTable
from hcrlab.exports.wording import HOW_TO_READ, cell, heading

LABEL_WIDTH, RULE_WIDTH = 32, 23

NARROW = 10  # characters


def print_table(table: PerformanceTable) -> None:
    futures, console = table.futures, Console(highlight=False, markup=False)
    console.print(futures.in_words(table.years), style="bold")
    # Rules that would not fit go in a further table, so that no number is ever cut short.
    across = max((console.width - LABEL_WIDTH) // RULE_WIDTH, 1)
    for start in range(0, len(table.scored), across):
        rules = table.scored[start : start + across]
        shown = Table("Statistic", box=box.SIMPLE_HEAD, pad_edge=False)
        for candidate, _ in rules:
            shown.add_column(Text(candidate.label), justify="right", overflow="fold", max_width=RULE_WIDTH + 4)
        for about in table.suited:
            shown.add_row(heading(about), *(cell(about, scores[about.key]) for _, scores in rules))
        console.print(shown)
    console.print(HOW_TO_READ)
    for label, warning in table.warnings():
        console.print(f"{label}: {warning}")
    if said := caveat(futures.fishery):
        console.print(said)


def print_rows(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    rows = list(rows)
    for column, title in enumerate(headings):
        cells = [cell for row in rows for cell in row[column : column + 1]] or [""]
        # Wide enough that no word or number is split across lines, and no wider for the sake of a heading.
        least = max(map(len, " ".join([title, *cells]).split()), default=1)
        most = max(*map(len, cells), least, NARROW) if column else None
        table.add_column(
            Text(title), justify="right" if column else "left", overflow="fold", min_width=least, max_width=most
        )
    for row in rows:
        table.add_row(*map(Text, row))
    Console(highlight=False).print(table, crop=False)
