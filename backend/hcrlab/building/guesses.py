"""A first guess at each column's role, for someone to confirm. Its name must suggest it, and its values allow it."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

from hcrlab.building.series import is_total
from hcrlab.errors import InputError
from hcrlab.reading import Keyed, KeyedSeries, Matrix, tonnes_in
from hcrlab.reading.quantities import CATCH, COUNT, MONEY, QUOTA, WEIGHT, cannot_be_catch, is_rate, mentions, words
from hcrlab.reading.rows import listed
from hcrlab.reading.sums import wholes_among
from hcrlab.reading.units import is_only_unit

MOST_CATCHES = 20  # more than these are rows to choose among, and not fleets
TOTAL = r"(catch(es)?|tc(best)?|.*(?<![a-z])(total|all|sum)(?![a-z]).*?)(_(t|kg|kt|tonnes))?"
CATCH_MASS = r"\b(wcatch|weca|cw|catch (mass|weights?|wt)|(mass|weights?) (in )?(the )?catch)\b"
# Words that say how a catch is measured and not whose it is, and those of them to prefer.
FULLEST = ("tcbest", "catch(es)?|tc|removals?", "live|round|whole|green|ww", "estimated?s?|ices")
MEASURE = "|".join([*FULLEST, WEIGHT, "landings?|landed|tl(best)?|gutted|dressed|gw|meat|official|reported|nominal"])
NO_ROLE = (
    r"se|sd|var|variance|effort|lower|upper|low|high|lo|hi|ci|[lu]cl|exploitation|mortality|f|temp\w*|sst|length|id|code"
    r"|year|\w*msy|advice|advised|predicted|fitted|residuals?|ratio|percent|share"
    r"|pse|cum(ulative)?|change|which|used|remaining|targets?|limits?|acl|abc|ofl"
)


def _rises(values: Sequence[float]) -> bool:
    return values[-1] > values[0]


def _is_maturity(values: Sequence[float]) -> bool:
    top = max(values)
    return (0.4 <= top <= 1.001 or 40 <= top <= 100) and (_rises(values) or min(values) == 1)


# Each role's words, and what its values by age must be like. The first that has both is the guess.
BIOLOGY: dict[str, tuple[str, Callable[[Sequence[float]], bool]]] = {
    "mass": (r"mass|weights?|wt|waa|west|sw", lambda values: _rises(values) or len(values) == 1),
    "maturity": (r"mat\w*|mo|maa", _is_maturity),
    "selectivity": (r"sel\w*|vuln\w*|f|faa|harvest|fishing", lambda values: 0 < max(values) <= 100),
    "natural_mortality": (
        r"m|nm|maa|natural|natmor\w*|mortality",
        lambda values: min(values) > 0 and max(values) <= 5 and values[-1] < 3 * values[0],
    ),
}


def _biology(name: str, values: Sequence[float]) -> str:
    if not values:
        return ""
    if re.search(CATCH_MASS, " ".join(words(name))):
        return "catch_mass" if max(values) > 0 else ""
    return next((role for role, (pattern, fits) in BIOLOGY.items() if mentions(name, pattern) and fits(values)), "")


def _numbers(series: KeyedSeries) -> list[float | None]:
    """Those that can be read. A column keeps its role despite a faulty cell, so that the fault is shown."""

    def read(text: str) -> float | None:
        try:
            return series.notation.number("", text)
        except InputError:
            return None

    return list(map(read, series.texts))


def roles_by_age(keyed: Keyed) -> list[str]:
    return [_biology(one.key, [value for value in _numbers(one) if value is not None]) for one in keyed.series]


def role_of_matrix(name: str, matrix: Matrix) -> str:
    by_age = ([value for value in column if value is not None] for column in zip(*matrix.values, strict=True))
    means = [sum(values) / len(values) for values in by_age if values]
    if not re.search(CATCH_MASS, " ".join(words(name))):
        if mentions(name, r"comp\w*|prop\w*|catch|caa") and not mentions(name, r"mat\w*"):
            return "composition"
        if mentions(name, r"n|naa|numbers?|abundance"):
            return "" if math.isclose(sum(means), 1, rel_tol=0.01) else "numbers"
    return _biology(name, means)


@dataclass
class _Guess:
    series: KeyedSeries
    values: list[float | None]
    role: str = ""

    @property
    def known(self) -> list[float]:
        return [value for value in self.values if value is not None]

    @property
    def tonnes(self) -> list[float]:
        factor = tonnes_in(self.series.any_unit) or 1
        return [factor * (value or 0) for value in self.values]


def roles_by_year(keyed: Keyed) -> tuple[list[str], list[str]]:
    """Each series' role, or "", and notes on those that were passed over."""
    guesses = [_Guess(series, _numbers(series)) for series in keyed.series]
    if keyed.several_stocks:
        return [""] * len(guesses), [
            "The rows are of several species, stocks or assessments, so no column is guessed. Keep those of one."
        ]
    for guess in guesses:
        guess.role = _yearly_role(guess, keyed.keys)
    measured = [guess for guess in guesses if guess.known]
    unnamed = [guess for guess in measured if not guess.role and _could_be_catch(guess.series)]
    in_mass = [guess for guess in unnamed if tonnes_in(guess.series.any_unit)]
    # With nothing else to be, a lone mass is the catch if its rows were added up or its title is about catches.
    if len(in_mass) == 1 and not _catches(guesses) and (in_mass[0].series.title_unit or not in_mass[0].series.quantity):
        in_mass[0].role, unnamed = "catch", []
    elif not _catches(guesses) and (total := _titled_total(in_mass)):
        total.role, unnamed = "catch", []
    if (
        len({guess.series.label for guess in _catches(guesses)}) > MOST_CATCHES
        or len(_catches(guesses)) > 3 * MOST_CATCHES
    ):
        notes = _pass_over(_catches(guesses), "There are too many catches to be fleets. Keep some rows, or add them up")
    else:
        notes = [*_one_unit(guesses), *_total_or_parts(guesses), *_one_measure(guesses), *_not_nested(guesses)]
        notes += _all_or_none(guesses, unnamed)
    return [guess.role for guess in guesses], notes


def _catches(guesses: Sequence[_Guess]) -> list[_Guess]:
    return [guess for guess in guesses if guess.role == "catch"]


def _titled_total(masses: Sequence[_Guess]) -> _Guess | None:
    """Under a title about catches, the column called Total, if the others are its parts."""
    totals = [one for one in masses if one.series.title_unit and mentions(one.series.key, "total")]
    parts = [one.tonnes for one in masses if not mentions(one.series.key, "total")]
    return next((one for one in totals if is_total(one.tonnes, parts)), None)


def _could_be_catch(series: KeyedSeries) -> bool:
    said = f"{series.quantity} ({series.unit})"
    return not cannot_be_catch(said) and not mentions(said, NO_ROLE, QUOTA)


def _yearly_role(guess: _Guess, years: Sequence[int]) -> str:
    series, values = guess.series, guess.known
    said = f"{series.quantity} ({series.unit})"
    steps = {after - before for before, after in pairwise(values)}
    counts_rows = len(values) > 3 and steps == {1} and values[0] in (0, 1, years[0])
    if (not any(values) and not (values and mentions(said, CATCH))) or mentions(said, NO_ROLE):
        return ""
    if mentions(said, "cv"):
        return "cv" if max(values) <= 300 and (not mentions(said, CATCH) or mentions(said, "rates?|per")) else ""
    if mentions(re.sub(r"(?i)(index|ssb).value", r"\1", said), MONEY):
        return ""
    if mentions(said, QUOTA):
        return "" if is_rate(said) else "tac"
    if mentions(said, "ssb|spawning"):
        return "" if is_rate(said) or "/" in said else "ssb"
    is_index = not counts_rows and (len(values) < 3 or steps != {0})
    if mentions(said, r"[cl]pue\d*") or (
        mentions(said, CATCH, "kg|lbs?|t") and mentions(said, "rates?|per") and not mentions(said, "discards?|year")
    ):
        return "cpue" if is_index else ""
    if mentions(said, r"survey\d*|index\d*|indices|abundance"):
        return "survey" if is_index and not mentions(series.quantity, r"tows|stations|samples|days|vessels?") else ""
    in_mass = bool(tonnes_in(series.any_unit))
    named = (
        mentions(said, CATCH)
        or is_only_unit(series.quantity)
        or (in_mass and mentions(said, WEIGHT, "tc|tl|harvests?"))
    )
    return "catch" if named and _could_be_catch(series) and not mentions(series.unit, COUNT, "fish") else ""


def _pass_over(guesses: Sequence[_Guess], reason: str) -> list[str]:
    for guess in guesses:
        guess.role = ""
    return [f"{reason}, so this is not used: {listed(guess.series.header for guess in guesses)}."] * bool(guesses)


def _one_unit(guesses: Sequence[_Guess]) -> list[str]:
    """Of one catch in pounds and in tonnes, the column with more figures is used."""
    repeats: dict[str, _Guess] = {}
    for pair in combinations(_catches(guesses), 2):
        fine, coarse = sorted(pair, key=lambda guess: tonnes_in(guess.series.any_unit) or 1)
        step = tonnes_in(coarse.series.any_unit) or 1
        if fine.series.label == coarse.series.label and step != (tonnes_in(fine.series.any_unit) or 1):
            both = [(a, b) for a, b in zip(fine.tonnes, coarse.tonnes, strict=True) if a and b]
            close = sum(math.isclose(a, b, rel_tol=0.02, abs_tol=step / 2) for a, b in both)
            if close >= 0.8 * len(both):
                repeats[coarse.series.key] = coarse
    return _pass_over(list(repeats.values()), "The same catch is given in another unit")


def _total_or_parts(guesses: Sequence[_Guess]) -> list[str]:
    catches = _catches(guesses)
    if len(catches) < 2:
        return []

    def adds_up(total: _Guess) -> bool:
        return len(catches) > 2 and is_total(total.tonnes, [part.tonnes for part in catches if part is not total])

    total = next(filter(adds_up, catches), None) or next(
        (one for one in catches if re.fullmatch(TOTAL, one.series.key)), None
    )
    if total is None:
        return []
    parts = [one for one in catches if one is not total]
    whole = adds_up(total) and all(len(part.known) >= len(total.known) for part in parts)
    whole &= not any(mentions(part.series.quantity, "discards?") for part in parts)  # which are no fleet
    return _pass_over([total] if whole else parts, f"{total.series.header} looks like a total")


def _one_measure(guesses: Sequence[_Guess]) -> list[str]:
    """Live and landed weight, or catch and landings, of the same fleet are not two catches. The fullest is used."""
    by_fleet: dict[frozenset[str], list[_Guess]] = {}
    for guess in _catches(guesses):
        said = words(f"{guess.series.label} {guess.series.quantity}")
        fleet = frozenset(word for word in said if not re.fullmatch(MEASURE, word) and not tonnes_in(word))
        by_fleet.setdefault(fleet, []).append(guess)

    def fullness(guess: _Guess) -> tuple[int, list[bool]]:
        return len(guess.known), [mentions(guess.series.quantity, pattern) for pattern in FULLEST]

    others = [
        one
        for same in by_fleet.values()
        if len({one.series.quantity for one in same}) == len(same)
        for one in sorted(same, key=fullness, reverse=True)[1:]
    ]
    return _pass_over(others, "The same catch seems to be measured in more than one way")


def _not_nested(guesses: Sequence[_Guess]) -> list[str]:
    catches = _catches(guesses)
    wholes = wholes_among(sorted({name for one in catches for name in one.series.label.split()}))
    if not wholes or len({one.series.label for one in catches}) < 2:
        return []
    return _pass_over(catches, f"{listed(wholes)} may take in the other rows")


def _is_whole(name: str) -> bool:
    """Whether it names the catch with no fleet, as "Landings (t)" does and "Trawl catch" does not."""
    rest = " ".join(word for word in words(name) if not re.fullmatch(rf"{CATCH}|{WEIGHT}|annual|tc|tl", word))
    return not rest or is_only_unit(rest) or mentions(rest, "total|all")


def _all_or_none(guesses: Sequence[_Guess], unnamed: Sequence[_Guess]) -> list[str]:
    """One fleet's catch must not pass for the whole, when columns beside it may be those of other fleets."""
    catches = _catches(guesses)
    if not catches or any(_is_whole(one.series.quantity) for one in catches):
        return []
    size = sum(sum(one.known) / len(one.known) for one in catches) / len(catches)
    units = {one.series.any_unit for one in catches}
    peers = [
        one
        for one in unnamed
        if one.series.any_unit in units and size / 30 < sum(one.known) / len(one.known) < size * 30
    ]
    return _pass_over(catches, f"{listed(one.series.header for one in peers)} may be catches too") if peers else []
