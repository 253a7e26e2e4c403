"""How large a fishery may be. Each limit is well above real use; docs/fishery-format.md states them."""

from hcrlab.errors import InputError, quoted_path

FORMAT = 1
OLDEST_AGE = 200
MAX_CELLS = 5_000  # stocks x sexes x morphs x areas x ages
MAX_SEASONS = 12
MAX_RESAMPLED = 2_500  # biology years x selectivity years
MAX_DRAWS = 20_000
MAX_FLEETS = 30
MAX_INDICES = 50
LONGEST_INTERVAL = 50  # years between the values of an index
MAX_OMS = 100
MAX_ENTRIES = 500  # presets, objectives or inputs
MAX_KEYS = 50_000
DEEPEST = 16


def check_outline(document: object) -> None:
    """Refuse, before any key is looked at, a document that is too new, too deep or too large to be looked into."""
    if isinstance(document, dict) and type(stated := document.get("format")) is int and FORMAT < stated < 2**63:
        raise InputError("format", f"this is format {stated}, and this hcrlab reads format {FORMAT}. Upgrade hcrlab")
    keys = 0
    waiting: list[tuple[tuple[str, ...], object]] = [((), document)]
    while waiting:
        path, value = waiting.pop()
        if isinstance(value, dict | list):
            if len(path) >= DEEPEST:
                raise InputError(quoted_path(path[:4]), f"is nested deeper than the limit of {DEEPEST} levels")
            entries = value.items() if isinstance(value, dict) else enumerate(value)
            if isinstance(value, dict) and (keys := keys + len(value)) > MAX_KEYS:
                raise InputError(quoted_path(path[:1]), f"the file has more than the limit of {MAX_KEYS:,} keys")
            waiting += [((*path, str(key)), entry) for key, entry in entries if type(entry) is not float]
        elif isinstance(value, int) and abs(value) >= 2**63:
            raise InputError(quoted_path(path), "this number is too large")
