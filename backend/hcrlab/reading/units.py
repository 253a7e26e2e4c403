"""Units of mass."""

import re

_POUND = 0.45359237e-3
_TONNES = {
    "t|mt|tonnes?|metrictonnes?|metrictons?": 1.0,
    "kgs?|kilos?|kilogram(me)?s?": 1e-3,
    "g|gram(me)?s?": 1e-6,
    "kt|kilotonnes?": 1e3,
    "lbs?|pounds?": _POUND,
}
_TIMES = {
    "": 1.0,
    r"(x?1[,.']?|')?000'?s?|thousands?(of)?|x?10(\^3|³)": 1e3,
    r"millions?(of)?|x?10(\^6|⁶)": 1e6,
}


def tonnes_in(unit: str) -> float | None:
    """Tonnes for one of the unit. None if it is unknown or has two meanings, as "tons" and "Mt" have."""
    if unit.strip() in ("Mt", "Mg"):
        return None
    text = "".join(unit.lower().split()).replace("\u2019", "'").replace("\u2018", "'").replace("×", "x")
    for mass, tonnes in _TONNES.items():
        for times, factor in _TIMES.items():
            if re.fullmatch(rf"(in)?({times})({mass})\.?", text):
                return tonnes * factor
    return None


def unit_ending(key: str) -> str:
    """The unit that ends a heading with no brackets, as in catch_kg; also one that `tonnes_in` would refuse."""
    words = re.split(r"[\W_]+", key)
    endings = (" ".join(words[start:]) for start in range(1, len(words)))
    return next(
        (ending for ending in endings if tonnes_in(ending) or re.fullmatch("tons?|numbers?|n|000s?", ending)), ""
    )
