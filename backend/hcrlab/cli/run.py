"""hcrlab run"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from hcrlab.cli.options import check_writable, choose_rules, parse_pairs, write_file
from hcrlab.cli.printing import print_table
from hcrlab.engine.futures import Futures
from hcrlab.evaluation import MOST_REPLICATE_YEARS
from hcrlab.exports import FORMATS, PerformanceTable, format_for
from hcrlab.fishery import load
from hcrlab.performance.entry import Entry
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
    futures.refuse_beyond(MOST_REPLICATE_YEARS, "one run")
    if out:
        file_format = format_for(out.suffix.removeprefix("."), "--out")
        check_writable("--out", out)
    with when_compiling(lambda: print("First run: compiling the simulation engine.", file=sys.stderr)):
        table = PerformanceTable(futures, [(found, Entry.of(found, futures).scores) for found in rules])
    if out:
        write_file("--out", out, file_format.write(table))
    if json:
        sys.stdout.buffer.write(FORMATS["json"].write(table) + b"\n")
    else:
        print_table(table)
        if out:
            print(f"Wrote {out}")
