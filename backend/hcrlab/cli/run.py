"""hcrlab run"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from hcrlab.cli.options import check_writable, choose_rules, parse_pairs, write_file
from hcrlab.cli.printing import print_table
from hcrlab.cli.progress import progress_bar
from hcrlab.engine.futures import Futures
from hcrlab.errors import RuleError
from hcrlab.exports import FORMATS, PerformanceTable, format_for
from hcrlab.jobs.batch import run_here
from hcrlab.jobs.order import Order
from hcrlab.loading import load
from hcrlab.settings import read_settings
from hcrlab.warmup import when_compiling


def run(
    fishery: Annotated[str, typer.Argument(help="A bundled fishery's name, or a folder.")],
    rule: Annotated[list[str] | None, typer.Option(help="A preset, a family or a file. May be repeated.")] = None,
    changes: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a rule's parameter.")
    ] = None,
    om: Annotated[list[str] | None, typer.Option(help="An operating model. Default: the reference set.")] = None,
    replicates: Annotated[int | None, typer.Option(help="For each operating model.")] = None,
    years: Annotated[int | None, typer.Option(help="How far to project.")] = None,
    seed: int = 1,
    assume: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="Change an assumption, such as survey_error=2."),
    ] = None,
    out: Annotated[Path | None, typer.Option(help=f"Write the table as {', '.join(FORMATS)}.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print only JSON.")] = False,
) -> None:
    """Simulate rules, and print their performance table."""
    chosen = load(fishery)
    rules = choose_rules(chosen, rule or [], changes or [])
    assumptions = parse_pairs("--assume", assume or [])
    futures = Futures.of(chosen, oms=om or None, replicates=replicates, years=years, seed=seed, assumptions=assumptions)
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
