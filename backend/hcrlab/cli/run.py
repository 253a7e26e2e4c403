"""hcrlab run"""

import sys
from dataclasses import replace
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
    choose_rule,
    choose_rules,
    write_file,
)
from hcrlab.cli.printing import print_table
from hcrlab.cli.progress import progress_bar
from hcrlab.compiling import when_compiling
from hcrlab.errors import RuleError, plain_errors
from hcrlab.exports import FORMATS, CompareView, ending_of, format_for
from hcrlab.jobs.local import set_against, table_of, verdict_keys
from hcrlab.jobs.spec import JobSpec
from hcrlab.language import tr
from hcrlab.language_choice import in_language
from hcrlab.loading import folder_of, load
from hcrlab.performance.comparison import place_of
from hcrlab.performance.statistics import statistic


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
    column: Annotated[list[str] | None, typer.Option(metavar="STATISTIC", help="Add it to the key statistics.")] = None,
    out: Annotated[Path | None, typer.Option(help=f"Write a file that ends in {', '.join(FORMATS)}.")] = None,
    json: Json = False,
    against: Annotated[
        str | None, typer.Option(metavar="RULE", help="The baseline, given as for --rule. Default: the fishery's rule.")
    ] = None,
    sector: Annotated[str | None, typer.Option(metavar="FLEET", help="Give the verdict for its catch.")] = None,
    every: Annotated[bool, typer.Option("--all", help="Print every statistic.")] = False,
    language: Annotated[str | None, typer.Option(help="Of the words, such as en.")] = None,
) -> None:
    """Simulate rules, and print their verdicts against the baseline and their key statistics."""
    with in_language(language):
        chosen = load(fishery)
        rules = choose_rules(chosen, rule or [], changes or [])
        with plain_errors("--against, "):
            baseline = chosen.candidate() if against is None else choose_rule(chosen, against)
        futures = choose_futures(chosen, om, replicates, years, seed, assume)
        spec = JobSpec(futures, rules, chosen.definition.objectives)
        view = CompareView([statistic(chosen, key, "--column").key for key in column or []], sector=sector)
        sectors = [sector, *(chosen.definition.fleets if out else ())]  # a brief has each one's outcome
        paired = verdict_keys(spec, sectors)
        spec.check_size()
        file_format = format_for(ending_of(out), "--out") if out else FORMATS["json"]
        if out:
            file_format.check_size(futures, len(rules), view)
            check_writable("--out", out)
        judging = against is not None or not json or file_format.is_report
        if judging and place_of(baseline, rules) is None:
            spec = replace(spec, rules=[*rules, baseline])
        with (
            when_compiling(lambda: print("First run: compiling the simulation engine.", file=sys.stderr)),
            progress_bar("Simulating", spec.size) as advance,
        ):
            table = table_of(spec, period, None if file_format.each_future else paired * judging, advance)
        folder = folder_of(fishery)
        table = replace(table, view=view, folder=folder.resolve().name if folder else None)
        if judging:
            table = set_against(table, place_of(baseline, spec.rules))
        # Files for programs have only what was asked for, as a job's have.
        asked = replace(table, rules=table.rules[: len(rules)], finding=None if against is None else table.finding)
        if out:
            write_file("--out", out, file_format.write(table if file_format.is_report else asked))
        if json:
            sys.stdout.buffer.write(FORMATS["json"].write(asked) + b"\n")
        else:
            print_table(table, len(rules), every)
            if out:
                print(tr("Wrote {file}", file=out))
        for candidate, why in (asked if against is None else table).rules:
            if isinstance(why, str):
                raise RuleError(f"{candidate.label} failed: {why}")
