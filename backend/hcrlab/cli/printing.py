"""The performance table in a terminal."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from hcrlab.exports import PerformanceTable
from hcrlab.performance.statistics import Statistic
from hcrlab.performance.summary import Summary

LABEL_WIDTH, RULE_WIDTH = 32, 23


def print_table(table: PerformanceTable) -> None:
    futures, console = table.futures, Console(highlight=False, markup=False)
    definition = futures.fishery.definition
    console.print(
        f"{definition.title}: {', '.join(futures.oms)} x {len(futures.replicates):,} replicates, "
        f"{futures.years[0]} to {futures.years[-1]}, seed {futures.seed}",
        style="bold",
    )
    # Rules that would not fit go in a further table, so that no number is ever cut short.
    across = max((console.width - LABEL_WIDTH) // RULE_WIDTH, 1)
    for start in range(0, len(table.rules), across):
        rules = table.rules[start : start + across]
        shown = Table("Statistic", box=box.SIMPLE_HEAD, pad_edge=False)
        for candidate, _ in rules:
            shown.add_column(Text(candidate.label), justify="right", overflow="fold", max_width=RULE_WIDTH + 4)
        for about in table.statistics:
            shown.add_row(f"{about.label} ({about.unit})", *(_cell(about, scores[about.key]) for _, scores in rules))
        console.print(shown)
    console.print("Median [5th; 95th percentile] over all futures. Risks and shares of years are means.")
    for candidate, scores in table.rules:
        for warning in scores.warnings():
            console.print(f"{candidate.label}: {warning}")
    if definition.caveat:
        console.print(definition.caveat)


def _cell(about: Statistic, summary: Summary) -> str:
    def shown(value: float) -> str:
        if about.unit == "%":
            return f"{100 * value:.1f}"
        return f"{round(value):,}" if about.unit == "t" else f"{value:,.2f}"

    if about.headline == "mean":
        return shown(summary.mean)
    return f"{shown(summary.median)} [{shown(summary.p05)}; {shown(summary.p95)}]"
