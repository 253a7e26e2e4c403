"""What the reader of any source gives: one run of an assessment, in the fishery file's own terms."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, BinaryIO, Literal

from hcrlab.errors import InputError, unknown
from hcrlab.fishery.tables import Columns

# A source's files by their names, less any .gz, .bz2 or .xz. Each call opens one afresh, unpacked and of bounded size.
Files = Mapping[str, Callable[[], BinaryIO]]
TacOf = Literal["landings", "catch"]  # the catch includes the discards


class SelectionError(InputError):
    """A file holds several stocks or fits, and `select` names none of them. A screen offers the `choices`."""

    def __init__(self, select: str | None, choices: Iterable[str], kind: str = "stock") -> None:
        self.choices = list(choices)
        several = f"the source holds {len(self.choices)} {kind}s. Choose one with --select: {', '.join(self.choices)}"
        super().__init__("select", unknown("", kind, select, self.choices).problem if select else several)


@dataclass(frozen=True)
class Difference:
    """One way in which a source's MSY is defined unlike ours."""

    what: str  # it follows "With"
    values: dict[str, Any]  # by the model's dotted keys
    rates: dict[str, list[float]] = field(default_factory=dict)  # the ratio of the fleets' fishing, each by season


@dataclass(frozen=True)
class Benchmark:
    """A source's MSY, with what it rests on."""

    msy: float  # t landed
    spawners: float | None  # at which it is taken
    target: str  # what those are; it follows "At"
    differences: list[Difference]
    unprinted: list[str]  # what it also rests on, and the source's files do not give


@dataclass(frozen=True)
class SourceRun:
    """Numbers are in thousands, masses in kg and catches in tonnes."""

    name: str
    program: str  # such as "Stock Synthesis 3.30.16"
    # The sections of a `Model`, with the past in `past`. With no curve in the source, `recruitment` has only its `lag`
    # and shares. An index has the source's σ, or else 0: it is raised to what its residuals show.
    model: dict[str, Any]
    history: Columns  # to the last year of catch: `year`, each `catch_FLEET` as landings, and the indices
    spawning_unit: str
    ssb: dict[int, float]  # the source's own, by year, through its history and any forecast
    tolerance: float  # within which the engine must match that, as a share
    # Whether each year's numbers are given, as a state-space model's must be, and not only those of the first.
    given_past: bool
    forecast: dict[int, dict[str, float]] = field(default_factory=dict)  # the source's landings, by year and fleet
    forecast_model: dict[str, Any] = field(default_factory=dict)  # overrides under which the forecast was made
    benchmark: Benchmark | None = None
    limit: float | None = None  # the source's limit reference point, in its spawning unit
    fmsy: float | None = None  # over `fbar_ages`
    trigger: float | None = None  # its MSY Btrigger
    fbar_ages: tuple[int, int] | None = None  # the first and last that the source averages F over
    taken: list[str] = field(default_factory=list)  # these three are sentences for the import report
    assumed: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
