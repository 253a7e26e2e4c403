"""Real advice by rules on an index, from its own inputs, through the function that `hcrlab advise` calls."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from statistics import fmean
from typing import Any

from hcrlab.advice.lengths import LengthFrequencies
from hcrlab.advice.working import Advised, advise
from hcrlab.bundled.conditioning.public import lined_up, rows
from hcrlab.bundled.validation.check import Check
from hcrlab.fishery import Fishery
from hcrlab.fishery.tables import Columns
from hcrlab.language_choice import in_language
from hcrlab.rules.files import RuleFile
from hcrlab.rules.standard import MCC11

BEFORE = "TAC before the limits"


class Exact(Check):
    figures = 8


def _by_year(path: Path, column: str) -> dict[float, float | None]:
    return {row["year"]: row.get(column) for row in rows(path, "year", column)}


def _table(years: range, **series: Mapping[float, float | None]) -> Columns:
    return {"year": [*years], **lined_up(years, series)}


def _advised(
    table: Columns, indices: Iterable[str], lag: int, family: str, lengths: Path | None = None, **parameters: Any
) -> Advised:
    """For the year after the table. Advice takes only names and lags from a fishery, so its stock is a placeholder."""
    years = table["year"]
    definition = {
        "format": 1, "name": "placeholder", "title": "Placeholder", "oms": {"base": {"label": "Placeholder"}},
        "start": {"year": int(years[0] or 0)},
        "production": {"growth_rate": 0.5, "unfished_biomass": 1e6},
        "fleets": {"all": {"label": "All", "share": 1}},
        "indices": {name: {"label": name, "fleet": "all", "sigma": 0.2, "lag": lag} for name in indices},
        "management": {"agreed_tacs": [1], "reference_year": int(years[-1] or 0), "default_rule": "constant"},
        "reference_points": {"limit": 0.2},
    }  # fmt: skip
    fishery, year = Fishery(definition, {"year": years, "catch_all": [1.0] * len(years)}), int(years[-1] or 0) + 1
    rule = RuleFile(family=family, parameters={"interval_from": year} | parameters).build(fishery.context)
    with in_language("en"):
        return advise(fishery, rule, table, year=year, lengths=lengths)


def _step(advised: Advised, ending: str) -> float:
    (value,) = (line.value for line in advised.steps if line.label.endswith(ending))
    return float("nan") if value is None else value


def _printed(case: str, quantity: str, published: str, ours: float | None) -> Check:
    """Within half of the last printed digit."""
    return Exact(case, quantity, float(published), ours or 0.0, 0.5 * 10.0 ** -len(published.partition(".")[2]))


def plaice(data: Path) -> Iterator[Check]:
    """The worked examples of the cat3advice package: plaice in the western English Channel."""
    folder = data / "ices" / "cat3-plaice-western-channel"
    catches, lengths = folder / "ple7e_catch.csv", folder / "ple7e_length.csv"
    table = _table(
        range(2003, 2023), survey=_by_year(folder / "ple7e_idx.csv", "index"),
        catch=_by_year(catches, "catch"), tac=_by_year(catches, "advice"),
    )  # fmt: skip
    measured = LengthFrequencies.read(lengths)
    capture = measured.capture_length()
    # The example takes the mean length from the data's own Lc, but the reference length from an Lc of 264 mm.
    table["mean_length"] = [measured.mean_lengths(capture).get(int(year or 0)) for year in table["year"]]
    rfb = _advised(table, ["survey"], 1, "rfb", capture_length=264, asymptotic_length=585, lowest_to=2021)
    rb = _advised(table, ["survey"], 1, "rb", lowest_to=2021)
    del table["mean_length"]
    rate = {"rate_years": "2014-2021", "rate_from": "long", "reference_length": 330}
    constant = _advised(table, ["survey"], 1, "chr", lengths, lowest_to=2021, **rate)
    for quantity, published, ours in (
        ("Lc of 2017 to 2021, mm", "260", capture),
        ("Mean length in 2021, mm", "319.1974", _step(rfb, "Mean length of the catch")),
        ("r", "0.738718", _step(rfb, ", r")),
        ("Itrigger", "0.3924721", _step(rfb, ", Itrigger")),
        ("rfb: Lref, mm", "344.25", _step(rfb, "Reference length")),
        ("rfb: f", "0.927225", _step(rfb, ", f")),
        ("rfb: before the limit, t", "1134", _step(rfb, BEFORE)),
        ("rfb: advice for 2023, t", "1219.4", rfb.tac),
        ("rb: before the limit, t", "643", _step(rb, BEFORE)),
        ("rb: advice, t", "1219.4", rb.tac),
        ("chr: H", "2212.2702", _step(constant, ", H")),
        ("chr: before the limit, t", "1138", _step(constant, BEFORE)),
        ("chr: advice, t", "1219.4", constant.tac),
        *_tuned(folder / "ple7e_WKBPLAICE.csv"),
    ):
        yield _printed("plaice", quantity, published, ours)


def _tuned(path: Path) -> Iterator[tuple[str, str, float | None]]:
    """Half of the discards survive, so the table's catch is the landings and the other half."""
    years = [row for row in rows(path, "landings", "discards") if 2003 <= row["year"] <= 2023]
    dead: dict[float, float | None] = {row["year"]: row["landings"] + 0.5 * row["discards"] for row in years}
    discarded = fmean(row["discards"] / row["catch"] for row in years if row["year"] >= 2012)
    table = _table(range(2003, 2025), survey=_by_year(path, "index"), catch=dead, tac=_by_year(path, "advice"))
    tuned = _advised(
        table, ["survey"], 1, "chr", rate_years="2003-2023", multiplier=0.66, latest_years=2, interval=2,
        trigger_multiple=3.7, lowest_from=2007, lowest_to=2007, discard_rate=discarded, discard_survival=0.5,
    )  # fmt: skip
    yield "Tuned chr: I", "0.716437", _step(tuned, ", I")
    yield "Tuned chr: H × m", "1395.3231", _step(tuned, ", H") * _step(tuned, ", m")
    yield "Tuned chr: b", "0.690709", _step(tuned, ", b")
    yield "Tuned chr: dead catch, t", "690", _step(tuned, "Dead catch")
    yield "Tuned chr: advice, t", "795.6235", tuned.tac


def spotted_ray(data: Path) -> Iterator[Check]:
    """ICES's advice of 2015 for spotted ray in the North Sea."""
    folder = data / "ices" / "index-ratio-spotted-ray-2015"
    surveys = {name: _by_year(folder / "surveys_all.csv", name) for name in ("ibts1", "ibts3", "ukbts3")}
    table = _table(range(1993, 2015), catch=_by_year(folder / "catch.csv", "catch"), **surveys)
    advised = _advised(
        table, surveys, 0, "index-ratio",
        combine="indices", index_from=1993, index_to=2014, earlier_years=5, base="catch", catch_years=3,
    )  # fmt: skip
    for quantity, published, ours in (
        ("Mean index of 2008 to 2012", "1.311559", _step(advised, "Earlier level of the combined index")),
        ("Mean index of 2013 and 2014", "1.873899", _step(advised, "Recent level of the combined index")),
        ("Ratio, before the limit", "1.428757", _step(advised, "Factor")),
        ("Mean catch of 2012 to 2014, t", "242.55", _step(advised, "last 3 years")),
        ("Advice, t", "291.06", advised.tac),
    ):
        yield _printed("spotted-ray", quantity, published, ours)


def swordfish(data: Path) -> Iterator[Check]:
    """ICCAT's TAC for North Atlantic swordfish, by the procedure MCC11 with its tuning b."""
    table = _table(range(2000, 2025), combined=_by_year(data / "ices" / "swordfish-mcc11" / "index.csv", "index"))
    advised = _advised(
        table, ["combined"], 2, "index-steps",
        tac=12_600, multiplier=0.756222283813747, index_from=2017, index_to=2019, **MCC11 | {"interval": None},
    )  # fmt: skip
    yield _printed("swordfish", "TAC for 2025 to 2027, t", "14769", advised.tac)
