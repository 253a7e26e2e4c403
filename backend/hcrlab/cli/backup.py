"""hcrlab backup, hcrlab restore"""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from hcrlab.errors import InputError
from hcrlab.settings import read_settings


def backup(
    file: Annotated[Path, typer.Argument(help="The file to write.")],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")] = False,
) -> None:
    """Copy everything in the database to one file. The server may keep running."""
    from hcrlab.store.backup import back_up
    from hcrlab.store.database import connect

    with closing(connect(read_settings())) as store:
        database = store.file
        if database and not database.exists():
            raise InputError("", f"there is no database at {database}, so nothing to back up")
        if database and file.exists() and file.samefile(database):
            raise InputError(str(file), "is the database itself")
        if file.exists() and not overwrite:
            raise InputError(str(file), "already exists. Choose another name, or add --overwrite")
        print(f"Wrote {_in_words(back_up(store, file))} to {file}")


def restore(
    file: Annotated[Path, typer.Argument(help="A backup, or another machine's hcrlab.sqlite.")],
    replace: Annotated[bool, typer.Option("--replace", help="Discard what the database holds now.")] = False,
) -> None:
    """Load a backup into the database, which may be SQLite or PostgreSQL."""
    from hcrlab.store import backup, open_store

    with closing(open_store(read_settings())) as store:
        print(f"Restored {_in_words(backup.restore(store, file, replace))} from {file}")


def _in_words(counts: dict[str, int]) -> str:
    named = [(counts["saved_rules"], "saved rule"), (counts["jobs"], "job")]
    named[:0] = [(counts["fishery_versions"], "fishery version")] * bool(counts["fishery_versions"])
    *first, last = (f"{count} {noun}{'' if count == 1 else 's'}" for count, noun in named)
    return f"{', '.join(first)} and {last}"
