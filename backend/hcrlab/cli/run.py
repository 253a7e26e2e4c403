"""hcrlab run"""

import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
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
from hcrlab.errors import RuleError, plain_errors
from hcrlab.evaluation import MAX_REPLICATE_YEARS
from hcrlab.exports import FORMATS, CompareView, PerformanceTable, format_for
from hcrlab.jobs.batch import Failure, run_here
from hcrlab.jobs.spec import JobSpec
from hcrlab.language import tr
from hcrlab.language_choice import in_language
from hcrlab.loading import folder_of, load
from hcrlab.performance.comparison import place_of
from hcrlab.performance.entry import Entry
from hcrlab.performance.objectives import headline_risk, judge, period_keys
from hcrlab.performance.period import years_of
from hcrlab.performance.scores import Scores
from hcrlab.performance.statistics import statistic
from hcrlab.performance.verdict import paired_keys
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
        risk = headline_risk(chosen, spec.objectives)
        sectors = [sector, *(chosen.definition.fleets if out else ())]  # a brief has each one's outcome
        paired = [key for fleet in sectors for key in paired_keys(futures, risk, fleet)]
        spec.check_size()
        file_format = format_for(_ending(out), "--out") if out else FORMATS["json"]
        if out:
            file_format.check_size(futures, len(rules), view)
            check_writable("--out", out)
        judging = against is not None or not json or file_format.is_report
        if judging and place_of(baseline, rules) is None:
            spec = replace(spec, rules=[*rules, baseline])
        table = _table(spec, period, None if file_format.each_future else paired * judging)
        folder = folder_of(fishery)
        table = replace(table, view=view, folder=folder.resolve().name if folder else None)
        if judging:
            table = _against(table, place_of(baseline, spec.rules))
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


def _table(spec: JobSpec, period: tuple[int, int] | None, kept: Sequence[str] | None) -> PerformanceTable:
    """`kept` are the statistics to keep of each future; None keeps them all."""
    with (
        when_compiling(lambda: print("First run: compiling the simulation engine.", file=sys.stderr)),
        progress_bar("Simulating", spec.size) as advance,
    ):
        outcomes: list[Scores | Failure] = []
        paths = {}
        for number, outcome in enumerate(_simulate(spec, period, advance)):
            if isinstance(outcome, Failure):
                outcomes.append(outcome)
            else:
                outcomes.append(outcome.scores if kept is None else _judged(outcome.scores, spec, kept))
                paths[number] = outcome.paths
    rules = list(zip(spec.rules, outcomes, strict=True))
    return PerformanceTable(spec.futures, rules, objectives=spec.objectives, paths=paths.__getitem__)


def _against(table: PerformanceTable, baseline: int | None) -> PerformanceTable:
    comparison, notes = replace(table.comparison(None), sector=table.view.sector), []
    if baseline is not None and isinstance(why := comparison.outcomes[baseline], Failure):
        baseline, notes = None, [tr("The baseline is missing: {reason}", reason=why)]
    return table.against(replace(comparison, baseline=baseline), notes, every=True)


def _ending(path: Path) -> str:
    """Of two parts where a format has such an ending, as in x.flr.csv."""
    double = "".join(path.suffixes[-2:]).removeprefix(".").lower()
    return double if double in FORMATS else path.suffix.removeprefix(".")


def _simulate(spec: JobSpec, period: tuple[int, int] | None, tick: Callable[[int], None]) -> Iterator[Entry | Failure]:
    if period is None:
        yield from run_here(spec, read_settings().batch_size, tick)
        return
    futures = spec.futures
    years_of(futures, period)
    futures.refuse_beyond(MAX_REPLICATE_YEARS, "a run with --period")
    for rule in spec.rules:
        yield Entry.of(rule, futures, period, period_keys(spec.objectives, futures))
        tick(futures.size)


def _judged(scores: Scores, spec: JobSpec, kept: Sequence[str]) -> Scores:
    """The summaries and the objectives' answers. Of each future only `kept` remain, to a job's seven figures."""
    for objective in spec.objectives:
        for om in (None, *spec.futures.oms):
            judge(objective, scores, om)
    values = {key: scores.source(key).astype(np.float32) for key in kept}
    judged = Scores(
        scores.futures, scores.years, lambda key: values[key].astype(np.float64), list(scores), scores.summaries(),
        spec.keys,
    )  # fmt: skip
    judged.answers = scores.answers
    return judged
