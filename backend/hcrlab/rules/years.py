"""A parameter that lists years, which need not be consecutive: "2008-2013, 2015", or in a file [2008, 2009, 2015]."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby

from hcrlab.errors import quoted
from hcrlab.language import listed, tr


@lru_cache(256)
def spans_in(text: str) -> tuple[range, ...]:
    """In order, and merged where they touch."""
    years: set[int] = set()
    for part in re.split("[,;]", text):
        found = re.fullmatch(r"\s*([0-9]{1,4})\s*(?:[-–]\s*([0-9]{1,4})\s*)?", part)
        span = range(int(found[1]), int(found[2] or found[1]) + 1) if found else ()
        if not span:
            problem = tr("{given} is not a year, or a span of years such as 2008-2013", given=quoted(part.strip()))
            raise ValueError(problem)
        years.update(span)
    return spans_of(years)


def spans_of(years: Iterable[int]) -> tuple[range, ...]:
    runs = (list(run) for _, run in groupby(enumerate(sorted(years)), lambda pair: pair[1] - pair[0]))
    return tuple(range(run[0][1], run[-1][1] + 1) for run in runs)


def written(spans: Iterable[range]) -> str:
    return ", ".join(f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)


def spans_in_words(text: str) -> str:
    return listed(written([span]).replace("-", "–") for span in spans_in(text))
