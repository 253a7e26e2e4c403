"""hcrlab advise"""

from pathlib import Path
from typing import Annotated, Literal

import typer

from hcrlab import advice
from hcrlab.advice.record import Record
from hcrlab.cli.options import Changes, FisheryName, Json, check_writable, choose_rules, write_file
from hcrlab.cli.printing import print_rows
from hcrlab.errors import InputError, every_problem
from hcrlab.exports.advice import paper_format, recommendation, step_row, tonnes
from hcrlab.loading import load
from hcrlab.reading import Options


def advise(
    fishery: FisheryName,
    data: Annotated[Path, typer.Option(help="A table with a year column, and a column for each series.")],
    rule: Annotated[str | None, typer.Option(help="A preset, a family or a file.")] = None,
    last_tac: Annotated[float | None, typer.Option(help="In tonnes, if the table has no tac column.")] = None,
    changes: Changes = None,
    year: Annotated[int | None, typer.Option(help="Whose TAC to set. Default: the one that the data reach.")] = None,
    decimal: Annotated[Literal["point", "comma"] | None, typer.Option(help="If the table leaves it open.")] = None,
    season: Annotated[Literal["first", "second"] | None, typer.Option(help="Which year 2007/08 counts as.")] = None,
    out: Annotated[Path | None, typer.Option(help="Write the paper, as .docx or .html.")] = None,
    json: Json = False,
) -> None:
    """Set a real TAC with a rule, and show the working."""
    chosen = load(fishery)
    (candidate,) = choose_rules(chosen, [rule] if rule else [], changes or [])
    if out:
        _, write = paper_format(out.suffix.removeprefix("."), "--out")
        check_writable("--out", out)
    try:
        options = Options(decimal=decimal, season=season)
        advised = advice.advise(chosen, candidate.rule, data, last_tac=last_tac, year=year, options=options)
    except InputError as error:
        flags = {"last_tac": "--last-tac", "year": "--year", "data": data.name}
        said = (InputError(flags.get(own.field, own.field), own.problem) for own in every_problem(error)[:5])
        raise InputError("", "; ".join(map(str, said))) from None
    record = Record.of(chosen, candidate, advised)
    if out:
        write_file("--out", out, write(record))
    if json:
        print(advised.model_dump_json())
        return
    print(f"{chosen.definition.title}, {candidate.label}. {advised.description}")
    print_rows(["Step", "Value"], map(step_row, advised.steps))
    print(
        *advised.notes,
        advised.exceptional.verdict,
        *advised.exceptional.unjudged,
        "",
        *recommendation(record),
        sep="\n",
    )
    if len(advised.sectors) > 1:
        print("Its split:", "; ".join(f"{label} {tonnes(own)}" for label, own in advised.sectors.items()))
    if out:
        print(f"Wrote {out}")
