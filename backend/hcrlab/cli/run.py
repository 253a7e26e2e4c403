"""hcrlab run"""

import sys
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
from hcrlab.exports import FORMATS, PerformanceTable, format_for
from hcrlab.jobs.batch import run_here
from hcrlab.jobs.order import Order
from hcrlab.loading import load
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
    out: Annotated[Path | None, typer.Option(help=f"Write the table as {', '.join(FORMATS)}.")] = None,
    json: Json = False,
) -> None:
    """Simulate rules, and print their performance table."""
    chosen = load(fishery)
    rules = choose_rules(chosen, rule or [], changes or [])
    futures = choose_futures(chosen, om, replicates, years, seed, assume)
    order = Order(futures, rules)
    order.check_size()
    if out:
        file_format = format_for(out.suffix.removeprefix("."), "--out")
        check_writable("--out", out)
    with (
        when_compiling(lambda: print("First run: compiling the simulation engine.", file=sys.stderr)),
        progress_bar("Simulating", order.size) as advance,
    ):
        outcomes = run_here(order, read_settings().batch_size, advance)
        brief = [found if isinstance(found, str) else found.scores.summarised() for found in outcomes]
    table = PerformanceTable(futures, list(zip(rules, brief, strict=True)))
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
