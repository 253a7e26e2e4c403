"""The errors that a user can cause, and their wording."""

import difflib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError


class HcrlabError(Exception):
    """A failure whose message is complete without a traceback."""


class InputError(HcrlabError, ValueError):
    """A mistake in what the user gave. `field` says where it is, and `problem` what and how to mend it."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field = field
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.field}: {self.problem}" if self.field else self.problem


class ProblemsError(InputError):
    """Several mistakes at once. As an InputError it is the first of them."""

    def __init__(self, problems: Sequence[InputError]) -> None:
        super().__init__(problems[0].field, problems[0].problem)
        self.problems = [each for problem in problems for each in every_problem(problem)]


def every_problem(error: InputError) -> list[InputError]:
    return error.problems if isinstance(error, ProblemsError) else [error]


def refuse(problems: Iterable[InputError]) -> None:
    """Raise all the problems together, if there are any."""
    if found := list(problems):
        raise ProblemsError(found)


class NotFoundError(InputError):
    """What was asked for is not stored."""


class ConflictError(InputError):
    """A change that clashes with what is stored."""


class RuleError(HcrlabError):
    """A rule could not set a TAC."""


def quoted(value: object) -> str:
    """A user's value, short enough and on one line, for a message."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(value))
    return f'"{text[:60]}..."' if len(text) > 60 else f'"{text}"'


def unknown(field: str, what: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    names = list(known)
    nearest = difflib.get_close_matches(name[:60].lower(), names, n=1)
    hint = f'Did you mean "{nearest[0]}"? ' if nearest else ""
    return InputError(field, f"there is no {what} {quoted(name)}. {hint}Choose from: {', '.join(names)}")


def from_validation(problems: Sequence[Mapping[str, Any]], within: str = "") -> InputError:
    """The first of pydantic's complaints. A misspelt key comes first, since it often causes the others."""
    problem = min(problems, key=lambda found: found["type"] != "extra_forbidden")
    path = [str(part) for part in problem["loc"] if part != "[key]"]
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        path, message = [*path, cause.field], cause.problem
    elif isinstance(cause, ValueError):
        message = str(cause)
    elif problem["type"] == "extra_forbidden":
        message = "there is no such setting"
    elif problem["type"] == "missing":
        message = "this is required"
    else:
        message = (
            problem["msg"].replace("Input should", "must").replace("valid ", "").replace("a integer", "a whole number")
        )
        message = message.partition(", unable to")[0].partition(", got a")[0]
        if isinstance(problem.get("input"), str | int | float):
            message += f", not {quoted(problem['input'])}"
    return InputError(within + quoted_path(path), message)


def quoted_path(path: Iterable[str]) -> str:
    return ".".join(quoted(part)[1:-1] for part in path if part)


@contextmanager
def plain_errors(within: str = "") -> Iterator[None]:
    """Turn a validation failure in the block into an InputError whose field starts with `within`."""
    try:
        yield
    except ValidationError as error:
        raise from_validation(error.errors(), within) from None
    except InputError as error:
        raise InputError(within + error.field, error.problem) from None
