"""Units of mass, alone or among the words of a heading or a title."""

import re
from collections.abc import Sequence

from hcrlab.reading.quantities import CATCH, MONEY, QUOTA, WEIGHT, cannot_be_catch, is_rate, mentions, words

_POUND = 0.45359237e-3
# Each symbol, with its spellings and its tonnes.
_MASSES = {
    "short tons": ("short ?tons?", 2000 * _POUND),
    "long tons": ("long ?tons?", 2240 * _POUND),
    "t": ("metric ?ton(?:ne)?s?|tonnes? ?m[eé]triques?|tonnes?|tonn|toneladas?|tlw|mtons?|mt|t", 1.0),
    "kg": ("kilogram(?:me)?s?|kilos?|kgs?", 1e-3),
    "g": ("gram(?:me)?s?|g", 1e-6),
    "kt": ("kilotonnes?|kt", 1e3),
    "lb": ("pounds?|lbs?", _POUND),
}
_SCALES = {
    "": ("", 1.0),
    "million": (
        r"(?:millions?|millones|milhões|mio|mln)(?: ?of| ?de)?|1e6|x? ?10(?:\^6|⁶)|x? ?1[,.' ]?000[,.' ]?000",
        1e6,
    ),
    "thousand": (
        r"(?:thousands?|thous|ths|milliers|miles|milhares)(?: ?of| ?de)?|1e3|x? ?10(?:\^3|³)"
        r"|(?:x? ?1[,.' ]?|')?000'?s?",
        1e3,
    ),
}
_STATE = (
    r"\b(?:(?:live|round|whole|landed|green|wet|net|gutted|dressed)(?: ?(?:weight|wt))?"
    r"|[wg]w|weight|poids vif|peso vivo)\b"
)
_ANY_MASS = "|".join(spellings for spellings, _ in _MASSES.values())
_ANY_SCALE = "|".join(spellings for spellings, _ in _SCALES.values() if spellings)
_PHRASE = re.compile(
    rf"(?<![\w'^])(?:(?P<before>{_ANY_SCALE}) ?)?(?P<mass>{_ANY_MASS}|tons?)"
    rf"(?: (?:in )?(?P<after>{_ANY_SCALE}))?(?![\w'])"
)
_OTHER_SCALE = re.compile(
    r"hundred|thousand|mill?i[oe]|billion|\b(?:mil(?:l|es|hares)?|mn|th[ds]|thous?|tusen)\b|000|\b10+\b|10[\^³⁶]|\b\d?e\d+|\b[km]\b"
)


def _plain(text: str) -> str:
    return text.lower().replace("\u2019", "'").replace("\u2018", "'").replace("×", "x")


def tonnes_in(unit: str) -> float | None:
    """Tonnes for one of the unit. None if it is unknown or has two meanings, as "tons" and "Mt" have."""
    if re.search(r"\bM[tg]\b", unit):
        return None
    text = "".join(re.sub(_STATE, "", _plain(unit)).split()).strip(",-")
    for mass, tonnes in _MASSES.values():
        for scale, factor in _SCALES.values():
            if re.fullmatch(rf"(in|en)?(({scale})({mass})|({mass}),?(in)?({scale}))\.?", text):
                return tonnes * factor
    return None


def unit_ending(key: str) -> str:
    """The unit that ends a heading with no brackets, as in catch_kg; also one that `tonnes_in` would refuse."""
    parts = re.split(r"[\W_]+", key)
    endings = (" ".join(parts[start:]) for start in range(1, len(parts)))
    return next(
        (ending for ending in endings if tonnes_in(ending) or re.fullmatch("tons?|numbers?|n|000s?", ending)), ""
    )


def unit_among(text: str) -> str:
    """The unit of mass that some words name, as "thousand lb" for "Landings, thousands of pounds".

    Words that leave it in doubt, such as "100 kg", "tons" or two units, are given back as they are, for `tonnes_in` to
    refuse. A rate, a sum of money, or words with no unit give "".
    """
    if is_rate(text) or mentions(text, MONEY):
        return ""
    spaced = _plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))
    spaced = re.sub(r"[_()\[\]:;-]|(?<!\d)[.,]|[.,](?!\d)", " ", spaced)
    spaced = " ".join(re.sub(rf"\btable \S+|\b(18|19|20)\d\d\b|{_STATE}", " ", spaced.replace("pound net", "")).split())
    # A lone letter is a unit only at the end: "T. albacares" has none.
    phrases = [match for match in _PHRASE.finditer(spaced) if len(match[0]) > 1 or match.end() == len(spaced)]
    rest = _PHRASE.sub(" ", spaced)
    if not phrases:
        return next(iter(re.findall(r"thousands?|millions?|\b1?000s?\b", spaced)), "")
    units = {_symbol(match) for match in phrases}
    counted = any(
        re.search(r"(?<![a-z])\d+ $", spaced[: match.start()]) and not _numbered(spaced, match) for match in phrases
    )
    if len(units) > 1 or counted or _OTHER_SCALE.search(rest) or re.search(r"\bM[tg]\b", text):
        return text
    return units.pop()


def _numbered(text: str, phrase: re.Match[str]) -> bool:
    """Whether the number before a unit is part of a name, as in "Area 4 tonnes"."""
    return bool(re.search(r"(area|zone|division|fleet|region) \d+ $", text[: phrase.start()]))


def _symbol(phrase: re.Match[str]) -> str:
    scales = [
        next(name for name, (spellings, _) in _SCALES.items() if re.fullmatch(spellings, said))
        for said in (phrase["before"], phrase["after"])
        if said
    ]
    mass = next((name for name, (spellings, _) in _MASSES.items() if re.fullmatch(spellings, phrase["mass"])), "tons")
    return " ".join([*scales, mass])


def is_only_unit(text: str) -> bool:
    """Whether it names a mass and nothing else, as "Metric Tons" and "Live weight, kg" do."""
    plain = re.sub(_STATE, " ", " ".join(words(text)))
    return (
        bool(_PHRASE.search(plain))
        and not re.sub(rf"\b({WEIGHT}|units?|of|measure|in|total|q)\b", "", _PHRASE.sub("", plain)).strip()
    )


def scale_in(text: str) -> str:
    """The words for thousands or millions among others, if any."""
    found = re.search(rf"(?<![\w',.])(?!miles)(?:{_ANY_SCALE})(?![\w'])", _plain(text).replace("_", " "))
    return found[0] if found else ""


def _about_mass(titles: Sequence[str]) -> str:
    clauses = [clause for title in titles for clause in re.split(r";|,(?!\d)| and |\. ", title[:500])]
    return ", ".join(clause for clause in clauses if not cannot_be_catch(clause))


def scaled_by_title(unit: str, titles: Sequence[str]) -> str:
    """A column of "Pounds" under "Landings (thousands)" could be either, so its unit is left for someone to choose."""
    text = _about_mass(titles)
    if not (scale := scale_in(text)) or scale_in(unit) or not tonnes_in(unit):
        return ""
    titled = unit_among(text)
    of_another_mass = tonnes_in(titled) and titled.partition(" ")[2] != unit
    return "" if of_another_mass else f"{unit}, or {scale.removesuffix(' of')} of them"


def unit_of_catch(titles: Sequence[str]) -> str:
    """The one unit of mass that a table's titles give its catches, if they leave no doubt."""
    text = _about_mass(titles)
    about_catch = mentions(text, CATCH, QUOTA, "harvests?") or any(map(is_only_unit, titles))
    # A bracket ends a unit, so that (t) is not a lone letter in the middle of a title.
    unit = unit_among(re.sub(r"(?<=[(\[ ])t(?=[)\],])", "tonnes", text))
    return unit if about_catch and tonnes_in(unit) else ""
