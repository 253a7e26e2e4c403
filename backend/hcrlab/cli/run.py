"""hcrlab run"""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from hcrlab.cli.options import (
    Assume,
    Changes,
    FisheryName,
    Json,
    Oms,
    Replicates,
    Years,
    check_writable,
    choose_futures,
    choose_rules,
    write_file,
)
from hcrlab.cli.printing import print_table
from hcrlab.cli.progress import progress_bar
from hcrlab.errors import RuleError
from hcrlab.evaluation import MOST_REPLICATE_YEARS
from hcrlab.exports import FORMATS, PerformanceTable, View, format_for
from hcrlab.jobs.batch import Failure, run_here
from hcrlab.jobs.order import Order
from hcrlab.loading import folder_of, load
from hcrlab.performance.entry import Entry
from hcrlab.performance.objectives import judge, period_keys
from hcrlab.performance.period import years_of
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import statistic
from hcrlab.settings import read_settings
from hcrlab.warmup import when_compiling


def run(
    fishery: FisheryName,
    rule: Annotated[list[str] | None, typer.Option(help="A preset, a family or a file. May be repeated.")] = None,
    changes: Changes = None,
    om: Oms = None,
    replicates: Replicates = None,
    years: Years = None,
    seed: int = 1,
    assume: Assume = None,
    period: Annotated[
        tuple[int, int] | None, typer.Option(metavar="FIRST LAST", help="The years of the statistics. Default: all.")
    ] = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="STATISTIC", help="Add it to the key statistics of --out.")
    ] = None,
    out: Annotated[Path | None, typer.Option(help=f"Write the table as {', '.join(FORMATS)}.")] = None,
    json: Json = False,
) -> None:
    """Simulate rules, and print their performance table."""
    chosen = load(fishery)
    rules = choose_rules(chosen, rule or [], changes or [])
    futures = choose_futures(chosen, om, replicates, years, seed, assume)
    order = Order(futures, rules, chosen.definition.objectives)
    view = View([statistic(chosen, key, "--column").key for key in column or []])
    order.check_size()
    if out:
        file_format = format_for(_ending(out), "--out")
        file_format.check_size(futures, len(rules), view)
        check_writable("--out", out)
    with (
        when_compiling(lambda: print("First run: compiling the simulation engine.", file=sys.stderr)),
        progress_bar("Simulating", order.size) as advance,
    ):
        outcomes: list[Scores | Failure] = []
        paths = {}
        for number, found in enumerate(_simulate(order, period, advance)):
            if isinstance(found, Failure):
                outcomes.append(found)
            else:
                outcomes.append(found.scores if out and file_format.each_future else _judged(found.scores, order))
                paths[number] = found.paths
    folder = folder_of(fishery)
    table = PerformanceTable(
        futures,
        list(zip(rules, outcomes, strict=True)),
        objectives=order.objectives,
        view=view,
        paths=paths.__getitem__,
        folder=folder.resolve().name if folder else None,
    )
    if out:
        write_file("--out", out, file_format.write(table))
    if json:
        sys.stdout.buffer.write(FORMATS["json"].write(table) + b"\n")
    else:
        print_table(table)
        if out:
            print(f"Wrote {out}")
    for candidate, why in table.rules:
        if isinstance(why, str):
            raise RuleError(f"{candidate.label} failed: {why}")


def _ending(path: Path) -> str:
    """Of two parts where a format has such an ending, as in x.flr.csv."""
    double = "".join(path.suffixes[-2:]).removeprefix(".").lower()
    return double if double in FORMATS else path.suffix.removeprefix(".")


def _simulate(order: Order, period: tuple[int, int] | None, tick: Callable[[int], None]) -> Iterator[Entry | Failure]:
    if period is None:
        yield from run_here(order, read_settings().batch_size, tick)
        return
    futures = order.futures
    years_of(futures, period)
    futures.refuse_beyond(MOST_REPLICATE_YEARS, "a run with --period")
    for rule in order.rules:
        yield Entry.of(rule, futures, period, period_keys(order.objectives, futures))
        tick(futures.size)


def _judged(scores: Scores, order: Order) -> Scores:
    """The summaries and the objectives' answers, without the memory of each future."""
    for objective in order.objectives:
        for om in (None, *order.futures.oms):
            judge(objective, scores, om)
    brief = scores.summarised()
    judged = Scores(brief.futures, brief.years, brief.source, list(brief), scores.summaries(), order.keys)
    judged.answers = scores.answers
    return judged
