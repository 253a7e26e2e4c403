"""The reader of R's saved objects: it finds the SAM fits and FLR stocks among them, and chooses one."""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import PurePosixPath

import numpy as np

from hcrlab.errors import InputError, printable
from hcrlab.importing.at_age import flr, lowestoft, sam
from hcrlab.importing.at_age.r_value import RPart
from hcrlab.importing.at_age.results import AtAgeResults
from hcrlab.importing.source import Files, SelectionError

SIGNATURE = re.compile(rb"RD[XAB][23]\r?\n|X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n\d{6}")
MAX_SAVED_FILES = 20


def _saved(files: Files) -> Iterator[str]:
    for name, opener in files.items():
        with opener() as stream:
            if SIGNATURE.match(stream.read(16)):
                yield name


def recognises(files: Files) -> bool:
    return any(_saved(files))


def _within(name: str, part: RPart) -> Iterator[tuple[str, RPart]]:
    """An object, and those in it if it is a list. A member that has no name is known by its list's and its number."""
    yield name, part
    if not sam.is_fit(part):
        for key, member in part.members:
            yield from _within(f"{name}-{key}" if key.isdigit() and not part.names else key, member)


def objects_in(files: Files) -> list[tuple[str, RPart]]:
    from hcrlab.importing.at_age.r_saved import Budget, saved_objects  # rdata brings in pandas, which takes a second

    names, budget = list(_saved(files)), Budget()
    if len(names) > MAX_SAVED_FILES:
        raise InputError(names[0], f"is one of {len(names)} R files, above the limit of {MAX_SAVED_FILES}. Give one")
    objects: list[tuple[str, RPart]] = []
    for file in names:
        with files[file]() as stream:
            for name, value in saved_objects(file, stream, budget).items():
                part = RPart(value, f"{file}, {printable(name)[:60] or 'object'}")
                objects += _within(name or PurePosixPath(file).stem, part)
    return objects


def read(files: Files, select: str | None) -> AtAgeResults:
    objects = objects_in(files)
    stocks = [(name, part) for name, part in objects if flr.is_stock(part)]
    assessed = [(name, part) for name, part in stocks if flr.has_results(part)]
    fits = [(name, part) for name, part in objects if sam.is_fit(part)]
    if not fits and not stocks:
        kinds = ", ".join(sorted({printable(kind)[:30] for _, part in objects for kind in part.classes})[:8])
        raise InputError(next(_saved(files)), f"holds no SAM fit or FLStock{f', but only: {kinds}' * bool(kinds)}")
    choices, uses = {}, Counter[str]()
    for name, part in fits + assessed or stocks[:1]:
        uses[name := printable(name)[:80]] += 1
        choices[name if uses[name] == 1 else f"{name}-{uses[name]}"] = part
    # A fit is often saved beside an FLStock that was made from it, and has more to give.
    alone = len(choices) == 1 or len(fits) == len(assessed) == 1
    name = select or (next(iter(choices)) if alone else "")
    if name not in choices:
        raise SelectionError(select, choices)
    with np.errstate(all="ignore"):
        results = (sam.read_fit if sam.is_fit(choices[name]) else flr.read_stock)(name, choices[name])
    if not select and len(choices) > 1:
        results.notes.left_out.append(f"The FLStock {list(choices)[1]}, which --select takes in place of the fit.")
    if alone:  # and so whatever else is there belongs to this stock
        results.points = flr.points_in(part for _, part in objects) | results.points
    if alone and not sam.is_fit(choices[name]):
        for label, survey in (entry for entry in objects if flr.is_survey(entry[1])):
            flr.add_survey(results, label, survey)
        lowestoft.add_surveys(results, files)
    return results
