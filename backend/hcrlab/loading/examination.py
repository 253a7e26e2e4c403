"""Reading a fishery's files together, and finding all that is wrong with them in one go."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from hcrlab.errors import FisheryError, InputError, nearest, noted, plain_errors, quoted, refuse
from hcrlab.fishery import estimates, history, import_report
from hcrlab.fishery.checks.draft import FisheryDraft, drafted, table_at
from hcrlab.fishery.checks.parts import (
    WHERE,
    context_of,
    management_problems,
    preset_rules,
    read_estimates,
    stated_models,
)
from hcrlab.fishery.fishery import Fishery
from hcrlab.fishery.folder import DEFINITION
from hcrlab.fishery.history import History, check_years
from hcrlab.fishery.limits import check_outline
from hcrlab.fishery.model import Model
from hcrlab.fishery.schema import FisheryFile
from hcrlab.fishery.tables import Columns, Compositions, read_compositions, read_yearly
from hcrlab.fishery.text import parse_document
from hcrlab.importing.long_table import AssessmentTable, read_assessment
from hcrlab.loading import values_table
from hcrlab.reading import Options, read_tables
from hcrlab.reading.cells import split_heading

TABLES = ("history", "compositions", "assessment")
DOCUMENTS = (DEFINITION, values_table.FILE, import_report.FILE, estimates.FILE)  # the files that are not data
ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")


@dataclass
class Examination:
    """What could be read, and what is wrong. There is a `fishery` only if the files themselves have no problem."""

    problems: list[InputError] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)  # what cannot be checked until those problems are mended
    tables: dict[str, str] = field(default_factory=dict)  # the name of each table's file
    notes: dict[str, list[str]] = field(default_factory=dict)  # how the history and the assessment were read
    options: Options = field(default_factory=Options)
    draft: FisheryDraft[FisheryFile] | None = None
    models: dict[str, Model] = field(default_factory=dict)  # as stated
    columns: Columns | None = None
    history: History | None = None
    compositions: Compositions | None = None
    estimated: Collection[str] = ()  # the models that have had a fit, whether or not it holds
    fishery: Fishery | None = None

    def listed(self) -> list[InputError]:
        """Each problem once, file by file, with the tables called what their files are called."""

        def renamed(text: str) -> str:
            for table, name in self.tables.items():
                text = text.replace(f"{table}.csv", name)
            return text

        distinct = {(renamed(problem.field), renamed(problem.problem)): None for problem in self.problems}
        return [InputError(*each) for each in sorted(distinct, key=lambda each: not each[0].startswith(DEFINITION))]

    def result(self) -> Fishery:
        if self.problems or self.fishery is None:
            raise FisheryError(self.listed())
        return self.fishery


def belongs(name: str) -> bool:
    """Whether a file is one of a fishery's, or is so nearly named like one that it must not be passed over."""
    return name.lower() in DOCUMENTS or _table_meant(name) is not None


def examine(files: Mapping[str, bytes]) -> Examination:
    examination = Examination()
    problems, named = examination.problems, {name.lower(): name for name in files}
    _find_tables(files, examination)
    document = None
    with noted(problems):
        if DEFINITION not in named:
            raise InputError("fishery", f"there is no {DEFINITION}")
        parsed = parse_document(DEFINITION, files[named[DEFINITION]])
        if parsed.get(values_table.FLAG) is True:
            if values_table.FILE not in named:
                raise InputError(values_table.FILE, f"there is no such file, but {DEFINITION} has {values_table.FLAG}")
            values_table.add_values(parsed, files[named[values_table.FILE]])
        if import_report.FILE in named:
            parsed["imported"] = parse_document(import_report.FILE, files[named[import_report.FILE]])
            with plain_errors(f"{import_report.FILE}, "):
                import_report.ImportReport.model_validate(parsed["imported"])
        with plain_errors(WHERE):
            check_outline(parsed)
        document = parsed
    if document is None:
        # That file says how the tables are written, and which columns they have.
        examination.unchecked.append(f"the keys of {DEFINITION}, and the tables")
        return examination
    draft = drafted(FisheryFile, document)
    if draft.has("reading"):
        examination.options = draft.parts.reading
        if assessed := _read_tables(files, draft, examination):
            earlier, draft = draft.problems, drafted(FisheryFile, {**draft.document, "assessment": assessed.section})
            draft.problems[:0] = earlier
    else:
        examination.unchecked.append("the tables")
    examination.draft = draft
    with noted(problems, WHERE):
        refuse(draft.problems)
    fitted: dict[str, Any] | None = None
    with noted(problems):
        if estimates.FILE in named:
            fitted = parse_document(estimates.FILE, files[named[estimates.FILE]])
            examination.estimated = read_estimates(fitted).oms
    if not problems and examination.columns:
        with noted(problems):
            examination.fishery = Fishery(definition_in(draft), examination.columns, examination.compositions, fitted)
            examination.models, examination.history = examination.fishery.stated, examination.fishery.history
    if examination.fishery is None:
        _check_the_parts(draft, examination)
    return examination


def definition_in(draft: FisheryDraft[FisheryFile]) -> dict[str, Any]:
    return {name: part for name, part in draft.document.items() if name not in ("reading", values_table.FLAG)}


def _table_meant(name: str) -> str | None:
    is_table = PurePosixPath(name.lower()).suffix in ENDINGS and "/" not in name
    return nearest(name.partition(".")[0], TABLES, 0.9) if is_table and not name.startswith("~") else None


def _find_tables(files: Mapping[str, bytes], examination: Examination) -> None:
    for table in TABLES:
        like = [name for name in files if _table_meant(name) == table]
        exact = [name for name in like if PurePosixPath(name.lower()).stem == table]
        if len(exact) == 1:
            examination.tables[table] = exact[0]
        elif exact:
            examination.problems.append(
                InputError(table, f"is given twice, as {' and '.join(sorted(exact))}. Keep one")
            )
        elif like:
            meant = table + PurePosixPath(like[0]).suffix
            examination.problems.append(InputError(quoted(like[0])[1:-1], f'is not read. Did you mean "{meant}"?'))
        elif table == "history":
            others = ", ".join(ENDINGS[1:])
            examination.problems.append(InputError(history.FILE, f"there is no such file. It may also end in {others}"))


def _read_tables(
    files: Mapping[str, bytes], draft: FisheryDraft[FisheryFile], examination: Examination
) -> AssessmentTable | None:
    options, problems = examination.options, examination.problems
    if name := examination.tables.get("history"):
        known = History.column_names(draft.parts) if draft.has("population", "fleets", "indices") else None
        with noted(problems):
            examination.columns = read_yearly(
                name, files[name], known, options, examination.notes.setdefault("history", [])
            )
    if name := examination.tables.get("compositions"):
        with noted(problems):
            examination.compositions = _as_planned(read_compositions(name, files[name], options), draft)
    if name := examination.tables.get("assessment"):
        with noted(problems):
            if "assessment" in draft.document:
                raise InputError(name, f"{DEFINITION} holds an assessment too. Keep one")
            first, *others = read_tables(name, files[name], options)
            if others:
                raise InputError(name, f"must hold one table, not {1 + len(others)}")
            assessed = read_assessment(name, first)
            examination.notes["assessment"] = assessed.notes
            if draft.has("population", "start"):
                refuse(assessed.mismatches(draft.parts))
            return assessed
        examination.unchecked.append("whether the model suits the assessment")
    return None


def _as_planned(compositions: Compositions, draft: FisheryDraft[FisheryFile]) -> Compositions:
    """Each series spelt as [fit] spells it, since the reader makes nothing of letter case."""
    oms = draft.parts.oms.values() if draft.has("oms") else ()
    names = [
        n for part in (draft.document, *(om.overrides for om in oms)) for n in table_at(part, ["fit", "compositions"])
    ]
    spelling = {split_heading(name)[0]: name for name in names}
    return {spelling.get(series, series): samples for series, samples in compositions.items()}


def _check_the_parts(draft: FisheryDraft[FisheryFile], examination: Examination) -> None:
    """What `Fishery` checks of the whole, for those parts that are sound."""
    problems, parts, context = examination.problems, draft.parts, None
    if draft.broken:
        examination.unchecked.append(f"whether the rest of {DEFINITION} agrees with {', '.join(sorted(draft.broken))}")
    if draft.has("oms"):
        examination.models = stated_models(draft, problems)
    else:
        examination.unchecked.append("the operating models' overrides")
    if examination.columns and draft.has("population", "start", "fleets", "indices", "assessment"):
        with noted(problems):
            examination.history = History.of(examination.columns, parts)
    else:
        examination.unchecked.append("whether the history has every year and column that the model needs")
        with noted(problems):
            if examination.columns:
                check_years(examination.columns)
    if examination.history and draft.has("management", "reference_points"):
        context = context_of(parts, examination.history)
    else:
        examination.unchecked.append("the presets' values, and the years in management")
    if draft.has("presets"):
        preset_rules(parts.presets, context, problems)
    if draft.has("presets", "management"):
        problems += management_problems(parts, examination.history)
