"""hcrlab new"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from hcrlab.bundled.example import example_files
from hcrlab.cli.check import as_argument
from hcrlab.cli.options import check_empty, check_writable, write_folder
from hcrlab.compiling import when_compiling
from hcrlab.errors import InputError
from hcrlab.fishery.folder import DEFINITION


def new(folder: Annotated[Path, typer.Argument(help="A new or empty folder.")]) -> None:
    """Write a working example of a fishery, with simulated data, to change into your own."""
    check_empty("folder", folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError("folder", f"{folder} cannot be made: {error.strerror}") from None
    check_writable("folder", folder / DEFINITION)
    with when_compiling(lambda: print("First run: compiling the simulation engine.", file=sys.stderr)):
        files = example_files(folder.resolve().name)
    write_folder("folder", folder, files)
    path = as_argument(folder)
    print(
        f"Wrote {', '.join(files)} in {folder}. The data are simulated, and the models are fitted to them.\n"
        f"Try it:\n  hcrlab run {path}\n  hcrlab serve {path}\n"
        f"Then put your own data in history.csv, edit fishery.toml, and:\n  hcrlab check {path}\n  hcrlab fit {path}"
    )
