"""The errors that a user can cause, and their wording."""

import difflib
import errno
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError

from hcrlab.language import tr, tr_noop

NAME, YEAR = r"^[A-Za-z][A-Za-z0-9_-]*$", r"^[0-9]{1,4}$"
PATTERNS = {
    NAME: tr_noop("must be a name of the letters A to Z, digits, _ and -, starting with a letter"),
    YEAR: tr_noop("must be a year"),
}
# By pydantic's name for each. Their fields are those of its context.
COMPLAINTS = {
    "greater_than": tr_noop("must be greater than {gt}"),
    "greater_than_equal": tr_noop("must be greater than or equal to {ge}"),
    "less_than": tr_noop("must be less than {lt}"),
    "less_than_equal": tr_noop("must be less than or equal to {le}"),
    "finite_number": tr_noop("must be a finite number"),
    "literal_error": tr_noop("must be {expected}"),
    "string_type": tr_noop("must be a string"),
    **dict.fromkeys(("float_type", "float_parsing"), tr_noop("must be a number")),
    **dict.fromkeys(("int_type", "int_parsing", "int_from_float"), tr_noop("must be a whole number")),
    **dict.fromkeys(("bool_type", "bool_parsing"), tr_noop("must be a boolean")),
    **dict.fromkeys(("model_type", "dict_type"), tr_noop("must be a table of keys and values")),
}
JOINERS = "\u200c\u200d"  # they have no width, but Persian, Sinhala and others cannot be spelt without them


class HcrlabError(Exception):
    """The base of the errors that hcrlab raises. Its message is complete without a traceback."""


class InputError(HcrlabError, ValueError):
    """A mistake in what the user gave. It is both a `HcrlabError` and a `ValueError`."""

    def __init__(self, field: str, problem: str, brief: str = "") -> None:
        super().__init__(field, problem)
        self.field = field
        """Where the mistake is: an argument, a dotted key, or a table's row and column."""
        self.problem = problem
        """What is wrong, and how to mend it."""
        self.brief = brief or problem
        """The problem without its list of keys to choose from, for a screen that offers the choices itself."""

    def at(self, field: str) -> "InputError":
        return InputError(field, self.problem, self.brief)

    def __str__(self) -> str:
        return f"{self.field}: {self.problem}" if self.field else self.problem


class ProblemsError(InputError):
    """Several mistakes at once. As an InputError it is the first of them."""

    def __init__(self, problems: Sequence[InputError]) -> None:
        super().__init__(problems[0].field, problems[0].problem, problems[0].brief)
        self.problems = [each for problem in problems for each in every_problem(problem)]

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.problems,)


class FisheryError(ProblemsError):
    """Mistakes in a fishery's files, all of which `hcrlab check` lists."""


def every_problem(error: InputError) -> list[InputError]:
    return error.problems if isinstance(error, ProblemsError) else [error]


def refuse(problems: Iterable[InputError]) -> None:
    """Raise all the problems together, if there are any."""
    if listed := list(problems):
        raise ProblemsError(listed)


class NotFoundError(InputError):
    """What was asked for is not stored."""


class ConflictError(InputError):
    """A change that clashes with what is stored."""


class UnknownVisitorError(HcrlabError):
    """Who is asking is not known."""


class ForbiddenError(HcrlabError):
    """This person may not do that."""


class TooManyError(HcrlabError):
    """Try again later."""


class RuleError(HcrlabError):
    """A rule could not set a TAC."""


def of_the_disk(error: OSError) -> str | None:
    """In words, if a write failed for want of room or of leave."""
    if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS):
        return None
    return f"{error.filename or 'a file'} cannot be written: {error.strerror}"


def printable(text: str) -> str:
    """With a space for each character that cannot be shown in a line of text."""
    return "".join(letter if letter.isprintable() or letter in JOINERS else " " for letter in text)


def quoted(value: object) -> str:
    """A user's value, short enough and on one line, for a message."""
    text = printable(str(value))
    return f'"{text[:60]}..."' if len(text) > 60 else f'"{text}"'


def nearest(name: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The known name that is most like this one, in any letter case, if one is like it at all."""
    spelling = {candidate.lower(): candidate for candidate in known}
    matches = difflib.get_close_matches(name[:60].lower(), spelling, 1, likeness)
    return spelling[matches[0]] if matches else None


def checked_text(text: str, field: str) -> str:
    """Some lines that someone typed."""
    if not text.strip() or any(unicodedata.category(letter) in ("Cc", "Cs", "Cn") for letter in "".join(text.split())):
        raise InputError(field, tr("this is required, in plain text"))
    return text.strip()


def unknown(field: str, what: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    names = list(known)
    brief = tr("there is no {what} {name}.", what=tr(what), name=quoted(name))
    if meant := nearest(name, names):
        brief += " " + tr('Did you mean "{name}"?', name=meant)
    choices = tr("Choose from: {names}", names=", ".join(names)) if names else tr("None is defined")
    return InputError(field, f"{brief} {choices}", brief)


def from_validation(problems: Sequence[Mapping[str, Any]], within: str = "") -> InputError:
    """The first of pydantic's complaints."""
    return next(each_complaint(problems, within))


def each_complaint(problems: Sequence[Mapping[str, Any]], within: str = "") -> Iterator[InputError]:
    """pydantic's complaints in plain words. A misspelt key comes first, since it often causes the others."""
    for problem in sorted(problems, key=lambda complaint: complaint["type"] != "extra_forbidden"):
        path = quoted_path(str(part) for part in problem["loc"] if part != "[key]")
        cause = problem.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            for each in every_problem(cause):
                yield each.at(within + ".".join(filter(None, (path, each.field))))
        else:
            yield InputError(within + path, str(cause) if isinstance(cause, ValueError) else _in_words(problem))


def _in_words(problem: Mapping[str, Any]) -> str:
    kind, context = problem["type"], problem.get("ctx", {})
    if kind == "extra_forbidden":
        return tr("there is no such setting")
    if kind == "missing":
        return tr("this is required")
    if kind == "too_long":
        count = context["actual_length"] or tr("too many")
        return tr("has {count} entries, and the limit is {most}", count=count, most=context["max_length"])
    if kind == "too_short":
        count, least = context["actual_length"], context["min_length"]
        return tr("has {count} entries, but needs at least {least}", count=count, least=least)
    if kind in COMPLAINTS:
        bounds = {key: int(bound) for key, bound in context.items() if isinstance(bound, float) and bound.is_integer()}
        message = tr(COMPLAINTS[kind], **context | bounds)
    elif kind == "string_pattern_mismatch" and context["pattern"] in PATTERNS:
        message = tr(PATTERNS[context["pattern"]])
    else:  # one that no screen can cause, in pydantic's own words
        message = problem["msg"].replace("Input should", "must").replace("valid ", "").partition(", unable to")[0]
    if isinstance(problem.get("input"), str | int | float):
        return tr("{problem}, not {value}", problem=message, value=quoted(problem["input"]))
    return message


def quoted_path(path: Iterable[str]) -> str:
    return ".".join(quoted(part)[1:-1] for part in path if part)


@contextmanager
def plain_errors(within: str = "") -> Iterator[None]:
    """Turn a validation failure in the block into an InputError whose field starts with `within`."""
    try:
        yield
    except ValidationError as error:
        raise _together(list(each_complaint(error.errors(), within))) from None
    except InputError as error:
        raise _together([each.at(within + each.field) for each in every_problem(error)]) from None


def _together(problems: list[InputError]) -> InputError:
    return problems[0] if len(problems) == 1 else ProblemsError(problems)


@contextmanager
def noted(problems: list[InputError], within: str = "") -> Iterator[None]:
    """Like `plain_errors`, but add the block's problems to a list, and carry on after it."""
    try:
        with plain_errors(within):
            yield
    except InputError as error:
        problems += every_problem(error)
