"""Brings each language's file up to date with the messages in the source, and starts the files of any that are named.

python -m scripts.messages [LANGUAGE]...
"""

import ast
import re
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from babel.messages import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from hcrlab.language import LOCALES

ROOT = Path(__file__).parents[1]
# By function, the place and name of each argument that is a message.
CALLS: dict[str, dict[int | None, tuple[str, ...]]] = {
    "tr": {0: ()},
    "tr_noop": {0: ()},
    "unknown": {1: ("what",)},
    "control": {1: ("label",), 2: ("help",), None: ("plain", "unit", "choices")},
}
# Of fishery.toml. A star stands for every entry, and a tilde for every key.
LABELS = (
    *("title", "description", "caveat", "labels.*", "glossary.*", "glossary.~", "objectives.*.label"),
    *("spawning_unit", "worked_example.source"),
    *("fleets.*.label", "fleets.*.plain_label", "indices.*.label", "indices.*.plain_label", "indices.*.description"),
    *("oms.*.label", "oms.*.description", "presets.*.label", "presets.*.description", "presets.*.source"),
)
# Babel's JavaScript lexer loses its place at an apostrophe in JSX, and would then miss messages without a word.
STRING = r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'"""
PAGE_CALL = re.compile(rf"""(?<![\w.])(?:t|rich|msg)\(\s*(?:({STRING})\s*[,)]|(["'`]|[^(),]*[?+]\s*["'`]))?""")


class Occurrence(NamedTuple):
    path: str
    message: str | tuple[str, str] | None  # with any plural; None where it is put together, and so cannot be found
    line: int = 0


def in_python(path: str, source: str) -> Iterator[Occurrence]:
    """From the syntax tree, since Babel's own reader knows no keyword arguments and no tables of choices."""
    for call in ast.walk(ast.parse(source)):
        if not isinstance(call, ast.Call):
            continue
        name = getattr(call.func, "id", "")
        if name == "tr_plural":
            one, many = (form.value if isinstance(form, ast.Constant) else None for form in call.args[:2])
            yield Occurrence(path, (str(one), str(many)) if one and many else None, call.lineno)
        for place, keywords in CALLS.get(name, {}).items():
            given = call.args[place : place + 1] if place is not None else []
            for argument in (*given, *(keyword.value for keyword in call.keywords if keyword.arg in keywords)):
                yield from (Occurrence(path, message, call.lineno) for message in _literals(argument))


def _literals(argument: ast.expr) -> Iterator[str | None]:
    """A variable gives none: its message is marked where it is declared."""
    if isinstance(argument, ast.Constant) and isinstance(argument.value, str):
        yield argument.value
    elif isinstance(argument, ast.Dict):
        for value in argument.values:
            yield from _literals(value)
    elif isinstance(argument, ast.IfExp):
        yield from (*_literals(argument.body), *_literals(argument.orelse))
    elif isinstance(argument, ast.JoinedStr | ast.BinOp) or (
        isinstance(argument, ast.Call) and getattr(argument.func, "attr", "") in ("format", "join")
    ):
        yield None


def in_page(path: str, source: str) -> Iterator[Occurrence]:
    for call in PAGE_CALL.finditer(source):
        if call[1] or call[2]:
            yield Occurrence(
                path, ast.literal_eval(call[1]) if call[1] else None, source.count("\n", 0, call.start()) + 1
            )


def in_template(path: str, file: Path) -> Iterator[Occurrence]:
    keywords = {"tr": None, "tr_plural": (1, 2)}
    for line, message, *_ in extract_from_file("jinja2.ext:babel_extract", file, keywords, options={"silent": "false"}):
        yield Occurrence(path, message if isinstance(message, str) else (message[0], message[1]), line)


def in_fishery(path: str, source: str) -> Iterator[Occurrence]:
    def at(part: object, keys: list[str]) -> Iterator[str]:
        if isinstance(part, str) and not keys:
            yield part
        elif keys and isinstance(part, dict | list):
            table = part if isinstance(part, dict) else dict(enumerate(part))
            for inner in {"*": [*table.values()], "~": [*table]}.get(keys[0], [table.get(keys[0])]):
                yield from at(inner, keys[1:])

    document = tomllib.loads(source)
    return (Occurrence(path, label) for pattern in LABELS for label in at(document, pattern.split(".")))


def everything() -> Iterator[Occurrence]:
    def files(pattern: str) -> Iterator[tuple[str, Path]]:
        return ((file.relative_to(ROOT).as_posix(), file) for file in sorted(ROOT.glob(pattern)))

    readers = {"backend/**/*.py": in_python, "frontend/src/**/*.ts*": in_page, "seeds/*/fishery.toml": in_fishery}
    readers["backend/hcrlab/bundled/example/fishery.toml"] = in_fishery
    for pattern, read in readers.items():
        for path, file in files(pattern):
            if ".test." not in file.name:
                yield from sorted(read(path, file.read_text("utf-8")), key=lambda occurrence: occurrence.line)
    for path, file in files("backend/**/*.jinja"):
        yield from in_template(path, file)


def template() -> Catalog:
    catalogue = Catalog(project="hcrlab", header_comment="", fuzzy=False)
    for path, message, line in everything():
        if message is None:
            raise SystemExit(f"{path}:{line}: a message must be one plain string, with fields for what varies")
        if message not in ("", "{}", "t", "%", "×"):  # symbols are the same in every language
            catalogue.add(message, locations=[(path, 0)])
    return catalogue


def fields(message: str) -> set[str]:
    """With their formats, and the tags. In ICU's syntax, braces hold a field and a branch of it in turn."""
    names, depth = set(re.findall(r"</?\w+>", message)), 0
    for brace in re.finditer(r"\{\s*(\w*(?::[^{}]*)?)|\}", message):
        depth += -1 if brace[0] == "}" else 1
        if brace[0] != "}" and depth % 2:
            names.add(f"{{{brace[1]}}}")
    return names | ({"an unmatched brace"} if depth else set())


def faults(catalogue: Catalog, wanted: Catalog) -> Iterator[str]:
    """What a language lacks, or has wrong. A form for few may leave out the count."""
    for message in filter(lambda entry: entry.id, wanted):
        english, translation = _forms(message.id)[-1], catalogue.get(message.id)
        if translation is None or translation.fuzzy or not all(_forms(translation.string)):
            yield f"not translated: {english}"
        elif _in_pages(message) and not _in_pages(translation):
            yield f"the pages would not be sent it, so run `make messages`: {english}"
        else:
            spare = {"{count}", "{count:,}"} if message.pluralizable else set()
            if any(fields(form) - spare != fields(english) - spare for form in _forms(translation.string)):
                yield f"its fields differ: {english}"


def _in_pages(message: Message) -> bool:
    return any(path.startswith("frontend/") for path, _ in message.locations)


def _forms(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    return [text or ""] if text is None or isinstance(text, str) else list(text)


def update(file: Path, wanted: Catalog) -> Catalog:
    """A message whose English has changed a little keeps its translation, marked as fuzzy and so not used."""
    catalogue = Catalog(locale=file.stem, project="hcrlab", header_comment="", fuzzy=False)
    if file.exists():
        with file.open("rb") as source:
            catalogue = read_po(source)
    catalogue.update(wanted, update_creation_date=False)
    for message in catalogue:
        message.flags.discard("python-format")  # which Babel takes "% of" for
    file.parent.mkdir(exist_ok=True)
    with file.open("wb") as target:
        write_po(target, catalogue, width=120, ignore_obsolete=True, include_lineno=False)
    return catalogue


if __name__ == "__main__":
    messages = template()
    print(f"{len(messages):,} messages")
    for language in sorted({*sys.argv[1:], *(file.stem for file in LOCALES.glob("*.po"))}):
        left = list(faults(update(LOCALES / f"{language}.po", messages), messages))
        print(f"{language}: {len(left):,} to translate or mend")
