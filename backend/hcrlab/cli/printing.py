"""Tables in a terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from hcrlab.cautions import caveat
from hcrlab.exports import PerformanceTable
from hcrlab.exports.finding import Finding, named
from hcrlab.exports.table import judgements
from hcrlab.exports.wording import HOW_TO_READ, achievement, cell, heading, measures, requirement, standing
from hcrlab.language import tr
from hcrlab.performance.statistics import Statistic
from hcrlab.performance.verdict import sector_key

LABEL_WIDTH, RULE_WIDTH = 32, 23

NARROW = 10  # characters
BESIDE_THE_KEY = ("tac_first", "catch_long_term", "catch_lowest")  # which a page has no room for


def print_table(table: PerformanceTable, asked: int, every: bool) -> None:
    """The first `asked` rules get a verdict: any after them is the baseline. `every` prints all the statistics."""
    futures, console = table.futures, Console(highlight=False, markup=False, emoji=False)
    console.print(futures.in_words(table.years))
    if table.finding:
        _print_finding(console, table, table.finding, asked)
    statistics = table.statistics if every else _key_statistics(table)
    # Rules that would not fit go in a further table, so that no number is ever cut short.
    across = max((console.width - LABEL_WIDTH) // RULE_WIDTH, 1)
    for start in range(0, len(table.scored), across):
        rules = table.scored[start : start + across]
        shown = Table(tr("Statistic"), box=box.SIMPLE_HEAD, pad_edge=False)
        for candidate, _ in rules:
            shown.add_column(Text(candidate.label), justify="right", overflow="fold", max_width=RULE_WIDTH + 4)
        for about in statistics:
            shown.add_row(
                heading(about), *(cell(about, scores[about.key], candidate.rule) for candidate, scores in rules)
            )
        console.print(shown)
    console.print(tr(HOW_TO_READ))
    if not every:
        console.print(tr("Add --all for all {count} statistics.", count=len(table.statistics)))
    for label, warning in table.warnings():
        console.print(f"{label}: {warning}")
    if said := caveat(futures.fishery):
        console.print(said)


def _key_statistics(table: PerformanceTable) -> list[Statistic]:
    sector = sector_key(table.futures, "catch_mean", table.view.sector)
    keys = {*table.view.key_columns(table.futures.fishery, table.risk), *BESIDE_THE_KEY, sector}
    return [about for about in table.statistics if about.key in keys]


def _print_finding(console: Console, table: PerformanceTable, finding: Finding, asked: int) -> None:
    comparison, fishery = table.comparison(None), table.futures.fishery
    for said in filter(None, [finding.against, *finding.notes]):
        console.print(said)
    if finding.subject is None and comparison.scored:
        console.print(f"\n{finding.headline}", style="bold")
    for number in filter(comparison.scored.__contains__, range(asked)):
        rule, verdict = comparison.rules[number], finding.verdicts.get(number)
        console.print(f"\n{named(rule, verdict) if verdict else rule.label}", style="bold")
        lines = measures(verdict) if verdict else []
        if not rule.rule.never_fishes:
            for objective, judgement in zip(table.objectives, judgements(comparison, number), strict=True):
                lines.append(standing(judgement))
                if judgement.met is False:
                    fields = {
                        "asked": requirement(objective, fishery),
                        "got": achievement(objective, judgement, fishery),
                    }
                    lines.append("  " + tr("Asked: {asked} Achieved: {got}.", **fields))
        for line in lines:
            words = line.lstrip()
            console.print(Padding.indent(Text(words), 2 + len(line) - len(words)))


def print_rows(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    rows = list(rows)
    for column, title in enumerate(headings):
        cells = [cell for row in rows for cell in row[column : column + 1]] or [""]
        # Wide enough that no word or number is split across lines, and no wider for the sake of a heading.
        least = max(map(len, " ".join([title, *cells]).split()), default=1)
        widest = max(*map(len, cells), least, NARROW) if column else None
        table.add_column(
            Text(title), justify="right" if column else "left", overflow="fold", min_width=least, max_width=widest
        )
    for row in rows:
        table.add_row(*map(Text, row))
    Console(highlight=False).print(table, crop=False)
