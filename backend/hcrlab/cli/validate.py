"""hcrlab validate"""

from itertools import groupby
from pathlib import Path
from typing import Annotated

import orjson
import typer

from hcrlab.bundled.validation import NO_EVIDENCE, ONLY_BY_NAME
from hcrlab.bundled.validation import validate as run_checks
from hcrlab.cli.printing import print_rows


def validate(
    fishery: Annotated[str | None, typer.Argument(help="A bundled fishery, or a published case. Default: all.")] = None,
    data: Annotated[Path | None, typer.Option(help="The public tables, for the checks against peers.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print only JSON.")] = False,
) -> None:
    """Set published values beside ours, misses included."""
    checks = run_checks(fishery, data)
    if json:
        print(orjson.dumps([check.plain() for check in checks]).decode())
        return
    for name, group in groupby(checks, lambda check: check.fishery):
        print_rows([name, "Published", "Ours", "Allowed", "Kind", "Within"], (check.cells() for check in group))
    independent = [check.within for check in checks if check.kind == "independent"]
    tally = f"{sum(independent)} of {len(independent)} independent checks are within what is allowed."
    print(tally if independent else "None of these is an independent check.")
    if len(independent) < len(checks):
        print(NO_EVIDENCE)
    if data is None and fishery is None:
        print("The checks against other published results need their tables: add --data DIR.")
    elif fishery is None:
        print(f"These take minutes, and run only when they are named: {', '.join(ONLY_BY_NAME)}.")
