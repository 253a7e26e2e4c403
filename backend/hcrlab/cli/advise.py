"""hcrlab advise"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from hcrlab import advice
from hcrlab.advice.adoption import exceptions_in_words
from hcrlab.advice.data import LackingError
from hcrlab.advice.example import example_rule
from hcrlab.advice.record import Record
from hcrlab.cli.options import Changes, FisheryName, Json, check_writable, choose_rules, is_rule_file, write_file
from hcrlab.cli.printing import print_rows
from hcrlab.errors import InputError, every_problem
from hcrlab.exports.advice import paper_format, recommendation, split_rows, step_row
from hcrlab.fishery.text import read_document
from hcrlab.language import tr
from hcrlab.language_choice import in_language
from hcrlab.loading import load
from hcrlab.reading import Options
from hcrlab.rules.files import SharedRuleFile

MAX_PROBLEMS = 10


def advise(
    fishery: FisheryName,
    data: Annotated[Path | None, typer.Option(help="A table with a year column, and one for each series.")] = None,
    example: Annotated[bool, typer.Option("--example", help="Try a worked example, in place of --data.")] = False,
    rule: Annotated[str | None, typer.Option(help="A preset, a family or a file.")] = None,
    last_tac: Annotated[float | None, typer.Option(help="In tonnes, if the table has no tac column.")] = None,
    lengths: Annotated[Path | None, typer.Option(help="A table of year, length and numbers, for mean lengths.")] = None,
    changes: Changes = None,
    year: Annotated[int | None, typer.Option(help="Whose TAC to set. Default: the one that the data reach.")] = None,
    decimal: Annotated[Literal["point", "comma"] | None, typer.Option(help="If the table leaves it open.")] = None,
    season: Annotated[Literal["first", "second"] | None, typer.Option(help="Which year 2007/08 counts as.")] = None,
    out: Annotated[Path | None, typer.Option(help="Write the paper, as .docx or .html.")] = None,
    language: Annotated[str | None, typer.Option(help="Of the working and the paper, such as en.")] = None,
    json: Json = False,
) -> None:
    """Set a real TAC with a rule, and show the working."""
    with in_language(language):
        chosen = load(fishery)
        rule = rule or (example_rule(chosen) if example else None)
        (candidate,) = choose_rules(chosen, [rule] if rule else [], changes or [])
        if out:
            _, write = paper_format(out.suffix.removeprefix("."), "--out")
            check_writable("--out", out)
        try:
            options = Options(decimal=decimal, season=season)
            advised = advice.advise(
                chosen,
                candidate.rule,
                data,
                last_tac=last_tac,
                year=year,
                options=options,
                example=example,
                lengths=lengths,
            )
        except InputError as error:
            lines = (
                _placed(problem, data.name if data else "--data") for problem in every_problem(error)[:MAX_PROBLEMS]
            )
            raise InputError("", " ".join(lines)) from None
        if rule and is_rule_file(chosen, rule):
            adoptions = SharedRuleFile.model_validate(read_document(Path(rule))).adopted_despite
            advised.adopted_despite = exceptions_in_words(candidate.rule, adoptions, chosen)
        record = Record.of(chosen, candidate, advised)
        if out:
            write_file("--out", out, write(record))
        if json:
            print(advised.model_dump_json())
            return
        _show(record)
        if out:
            print(tr("Wrote {file}", file=out))


def _placed(problem: InputError, table: str) -> str:
    """By its flag, or by its file and the heading of the column to add."""
    if isinstance(problem, LackingError) and problem.column:
        table = tr("{file}, column {heading}", file=table, heading=problem.column)
    flags = {"last_tac": "--last-tac", "year": "--year", "lengths": "--lengths", "example": "--example", "data": table}
    return str(InputError(flags.get(problem.field, problem.field), problem.problem))


def _show(record: Record) -> None:
    advised = record.advised
    print(*recommendation(record), *advised.exceptional.in_words(), *advised.notes, sep="\n", end="\n\n")
    if len(record.sectors) > 1:
        print_rows([tr("Sector"), tr("TAC")], split_rows(record))
        print()
    if options := advised.catch_options:
        print(options.title)
        print_rows(options.headings, options.cells)
        print(*options.assumptions, sep="\n", end="\n\n")
    print(f"{record.fishery}, {record.rule_label}. {advised.description}")
    print_rows([tr("Step"), tr("Value")], map(step_row, advised.steps))
    for term, meaning in advised.glossary.items():
        print(tr("{term}: {meaning}", term=term, meaning=meaning))
