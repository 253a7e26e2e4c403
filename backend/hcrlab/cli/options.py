"""Reading the options that several commands share."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Annotated

import typer

from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError, quoted
from hcrlab.fishery import Fishery
from hcrlab.loading.files import read_rule
from hcrlab.rules import families
from hcrlab.rules.candidate import Candidate

FisheryName = Annotated[str, typer.Argument(help="A bundled fishery's name, or a folder.")]
Changes = Annotated[list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a rule's parameter.")]
Oms = Annotated[list[str] | None, typer.Option(help="An operating model. Default: the reference set.")]
Replicates = Annotated[int | None, typer.Option(help="For each operating model.")]
Years = Annotated[int | None, typer.Option(help="How far to project.")]
Assume = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=VALUE", help="Change an assumption, such as cpue_error=2 or what_if=overcatch."),
]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON.")]

WORDS = {"none": None, "null": None, "off": None, "true": True, "false": False}


def parse_pairs(option: str, pairs: Sequence[str]) -> dict[str, object]:
    """KEY=VALUE pairs. Numbers stay text here, since each parameter knows its own type."""
    values: dict[str, object] = {}
    for pair in pairs:
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not (key and equals):
            raise InputError(option, f"{quoted(pair)} is not KEY=VALUE")
        if key in values:
            raise InputError(option, f"{quoted(key)} is given twice")
        values[key] = WORDS.get(value.lower(), value)
    return values


def choose_futures(
    fishery: Fishery,
    oms: list[str] | None,
    replicates: int | None,
    years: int | None,
    seed: int,
    assume: list[str] | None,
) -> SimulationSpec:
    assumptions = parse_pairs("--assume", assume or [])
    return SimulationSpec.of(
        fishery, oms=oms or None, replicates=replicates, years=years, seed=seed, assumptions=assumptions
    )


def choose_rules(fishery: Fishery, names: Sequence[str], pairs: Sequence[str]) -> list[Candidate]:
    """Each change goes to the rules that have that parameter; reference rules take only what no other does."""
    rules = [choose_rule(fishery, name) for name in names] or [fishery.candidate()]
    changes = parse_pairs("--set", pairs)

    def has(candidate: Candidate, key: str) -> bool:
        return candidate.role != "reference" and key.partition(".")[0] in type(candidate.rule).model_fields

    orphans = {key for key in changes if not any(has(rule, key) for rule in rules)}
    return [
        rule.changed(
            {key: value for key, value in changes.items() if key in orphans or has(rule, key)},
            fishery.context,
        )
        for rule in rules
    ]


def is_rule_file(fishery: Fishery, name: str) -> bool:
    named = name in fishery.presets or name in families()
    return not named and (name.lower().endswith((".json", ".toml")) or os.path.isfile(name))  # noqa: PTH113


def choose_rule(fishery: Fishery, name: str) -> Candidate:
    return read_rule(Path(name), fishery) if is_rule_file(fishery, name) else fishery.candidate(name)


def check_writable(option: str, path: Path) -> None:
    """Before long work, so that its result is not lost."""
    if path.is_dir():
        raise InputError(option, f"{path} is a folder")
    try:
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise InputError(option, f"{path} cannot be written: {error.strerror}") from None


def check_empty(option: str, folder: Path) -> None:
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise InputError(option, f"{folder} already holds something. Name a new folder")
    except OSError as error:
        raise InputError(option, f"{folder} cannot be made: {error.strerror}") from None


def write_file(option: str, path: Path, content: bytes) -> None:
    """All or nothing: a failed write leaves any older file as it was."""
    partial = path.with_name(f".{path.name[:100]}.{os.getpid()}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())  # some disks say only now that they are full
        partial.replace(path)
    except OSError as error:
        raise InputError(option, f"{path} cannot be written: {error.strerror}") from None
    finally:
        with suppress(OSError):
            partial.unlink()


def write_folder(option: str, folder: Path, files: Mapping[str, bytes]) -> None:
    """Into a new or empty folder, and all or nothing, since some of a fishery's files can pass for the whole."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(option, f"{folder} cannot be made: {error.strerror}") from None
    with ExitStack() as undo:
        for name, content in files.items():
            write_file(option, folder / name, content)
            undo.callback((folder / name).unlink)
        undo.pop_all()
