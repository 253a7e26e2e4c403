"""A fitted surplus-production fishery from tables of catches and indices, with the role of each column guessed."""

import base64
from collections.abc import Sequence

from pydantic import Field

from hcrlab.building.form import Form, Growth, Shape, State
from hcrlab.building.imported import Choices
from hcrlab.building.new import new_fishery
from hcrlab.building.preview import TablePreview, preview
from hcrlab.errors import InputError, plain_errors, quoted, unknown
from hcrlab.fishery import Fishery
from hcrlab.fishery.definition import Input
from hcrlab.fishery.values import Section
from hcrlab.fitting import fit
from hcrlab.importing.files import Source
from hcrlab.importing.readers import READERS
from hcrlab.importing.reference_set import name_from
from hcrlab.importing.source import SelectionError
from hcrlab.importing.uploads import MAX_FILES, ColumnUse, TableUse, Upload
from hcrlab.loading.examination import ENDINGS
from hcrlab.reading import MAX_BYTES, Options

ROLES = ("catch", "cpue", "survey", "cv", "tac", "none")
WORDS = {"cpue": "a catch rate", "survey": "a survey", "cv": "the CV of an index"}
GUESSED = "What each column is, and its unit"
# The names that the form has for what is asked here.
ASKED_AS = {"present_state": "status", "first_state": "first_status", "start_depletion": "first_status"}


class Answers(Section):
    """What a table of catches and indices does not say. A status is a word, or a share of unfished."""

    growth: Growth | None = None
    first_status: State | float | None = None
    status: State | float | None = None
    shape: Shape | None = None
    process_sigma: float | None = None
    unit: str | None = Field(None, max_length=40, description="Of the catch, if its heading does not say")
    columns: dict[str, str] = Field({}, max_length=500, description="Roles by heading, in place of the guesses")
    goes_on: dict[str, bool] = Field({}, max_length=500, description="Whether an index will be measured again")
    reading: Options = Field(Options(), description="How to read each table, and which of its rows")


def are_tables(sources: Sequence[Source]) -> bool:
    """Whether they hold only spreadsheets, which are no assessment's."""
    names = [name for source in sources for name in source.files]
    return (
        0 < len(names) <= MAX_FILES
        and all(name.lower().endswith(ENDINGS) for name in names)
        and not any(reader.recognises(source.files) for source in sources for reader in READERS.values())
    )


def production_fishery(sources: Sequence[Source], choices: Choices, answers: Answers) -> Fishery:
    uploads = [_upload(source, name) for source in sources for name in source.files]
    if choices.select:
        answers = answers.model_copy(update={"reading": _selecting(uploads, answers.reading, choices.select)})
    uploads, notes = _marked(uploads, answers)
    title = choices.title or (choices.select or sources[0].title(sources[0].name))[:80]
    stated = answers.model_dump(include={"growth", "shape", "process_sigma", "goes_on"}, exclude_none=True)
    for given, word, share in (
        (answers.first_status, "first_state", "start_depletion"),
        (answers.status, "present_state", "status"),
    ):
        stated |= {} if given is None else {word if isinstance(given, str) else share: given}
    try:
        with plain_errors():
            form = Form.model_validate({"title": title, "model": "production", "current_tac": choices.tac} | stated)
        fishery = new_fishery(name_from(title, (), "stock").lower(), form, uploads)
    except InputError as error:
        raise error.at(ASKED_AS.get(error.field, error.field)) if error.field in ASKED_AS else error from None
    definition = fishery.document["definition"]
    guessed = Input(what=GUESSED, status="assumed", source=" ".join(notes), keys=["history.csv"])
    fitted = fit(
        Fishery(definition | {"inputs": [*definition["inputs"], guessed.model_dump()]}, fishery.document["history"])
    )
    for om in fitted.models:
        fitted.require_fitted(om)
    return fitted


def _upload(source: Source, name: str) -> Upload:
    with source.files[name]() as stream:  # one byte over, so that the reader refuses it by its limit
        return Upload(name=name[-255:], content=base64.b64encode(stream.read(MAX_BYTES + 1)))


def _previews(uploads: list[Upload], options: Options) -> list[TablePreview]:
    return preview([upload.model_copy(update={"tables": {"": TableUse(options=options)}}) for upload in uploads])


def _selecting(uploads: list[Upload], options: Options, stock: str) -> Options:
    """Keeping only the rows of one stock, in whichever column names it."""
    categories = [category for table in _previews(uploads, options) for category in table.categories]
    for category in categories:
        if stock.lower() in map(str.lower, category.values):
            return options.model_copy(update={"keep": options.keep | {category.header: [stock]}})
    if not categories:
        raise InputError("select", "the table has no column that tells several stocks apart")
    raise SelectionError(stock, dict.fromkeys(value for category in categories for value in category.values))


def _marked(uploads: list[Upload], answers: Answers) -> tuple[list[Upload], list[str]]:
    """With each column's use, and those uses in words."""
    previews = _previews(uploads, answers.reading)
    tables = [table for table in previews if table.shape == "by_year" and not table.problems]
    if not tables:
        problems = [problem for table in previews for problem in table.problems]
        raise (
            InputError("", " ".join(problems[:3])) if problems else InputError(uploads[0].name, "has no table by year")
        )
    roles = _stated_roles(tables, answers)
    notes = [f"Left out: {problem}." for table in previews for problem in table.problems[:1]]
    notes += [note for table in tables for note in table.notes]
    uses: list[dict[str, TableUse]] = [{} for _ in uploads]
    for table in tables:
        columns = []
        for column in table.columns:
            role, unit = roles.get(column.key, column.role), column.unit
            if role not in ROLES[:-1]:
                notes.append(f"{quoted(column.header)} is not used.")
                continue
            if role in ("catch", "tac"):
                said = "" if unit or answers.unit else ", taken to be in tonnes since no unit is stated"
                unit = answers.unit or unit or "t"
                notes.append(f"{quoted(column.header)} is the {role.replace('tac', 'TAC')}{said or f', in {unit}'}.")
            else:
                notes.append(f"{quoted(column.header)} is {WORDS[role]}.")
            columns.append(ColumnUse(key=column.key, role=role, unit=unit))
        use = TableUse(options=answers.reading, shape="by_year", columns=_with_owners(columns, table))
        uses[table.file][table.sheet] = use
    if not any(column.role == "catch" for of_file in uses for use in of_file.values() for column in use.columns):
        headings = ", ".join(quoted(column.header) for table in tables for column in table.columns[:12])
        differ = ", ".join(quoted(category.header) for table in tables for category in table.categories)
        rows = f". The rows differ in {differ}: choose some with --select or --keep" * bool(differ)
        raise InputError("columns", f"none of {headings} is clearly the catch. Name it, as in HEADING=catch{rows}")
    return [upload.model_copy(update={"tables": use}) for upload, use in zip(uploads, uses, strict=True)], notes


def _stated_roles(tables: list[TablePreview], answers: Answers) -> dict[str, str]:
    """By key."""
    keys = {name.casefold(): column.key for t in tables for column in t.columns for name in (column.key, column.header)}
    for heading, role in answers.columns.items():
        if heading.casefold() not in keys:
            raise unknown("columns", "column", heading, [column.header for t in tables for column in t.columns])
        if role not in ROLES:
            raise unknown("columns", "role", role, ROLES)
    return {keys[heading.casefold()]: role for heading, role in answers.columns.items()}


def _with_owners(columns: list[ColumnUse], table: TablePreview) -> list[ColumnUse]:
    """A CV is of the index before it. Whose catch a catch rate is of makes no difference to a model with no ages."""
    headers, index = {column.key: column.header for column in table.columns}, ""
    catch = next((headers[column.key] for column in columns if column.role == "catch"), "")
    owned = []
    for column in columns:
        index = headers[column.key] if column.role in ("cpue", "survey") else index
        owned.append(column.model_copy(update={"of": {"cv": index, "cpue": catch}.get(column.role, "")}))
    return owned
