"""From a reader's runs to a fishery. The runs are made up here, by a plain loop."""

import bz2
import gzip
import io
import lzma
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from hcrlab import Fishery, InputError, advise, evaluate, tune_to_same_risk
from hcrlab.building.imported import Choices, assembled
from hcrlab.cautions import cautions
from hcrlab.importing import files as source_files
from hcrlab.importing.files import open_source, source_of
from hcrlab.importing.readers import read_source
from hcrlab.importing.source import SourceRun
from hcrlab.loading.archive import from_archive, to_archive
from hcrlab.loading.files import files_of, read_files
from tests.support import edited

AGES = np.arange(1, 13)
MASS, MATURE, SELECTED = 0.3 * AGES, np.clip((AGES - 1) / 3, 0, 1), np.clip(AGES / 4, 0, 1)
LAST = 2019


def made_up(first=1980, mortality=0.2, given=True, recruits=lambda spawners: 1000.0, noise=0.3, shock=None):
    """Fished at F = 0.3, with a survey whose log errors are ±0.25. `shock` is a year in which half the fish vanish."""
    draws, years = np.random.default_rng(1), range(first, LAST + 3)
    total = mortality + 0.3 * SELECTED
    numbers, by_year = 300 * np.exp(-0.5 * (AGES - 1)), {}
    for year in years:
        by_year[year], alive = numbers, numbers * np.exp(-total) * (0.5 if year + 1 == shock else 1)
        deviation = np.exp(noise * draws.standard_normal()) if year < LAST else 1.0
        numbers = np.array([recruits(numbers @ (MASS * MATURE)) * deviation, *alive[:-2], alive[-2:].sum()])
    catch = {year: float(n * MASS @ (0.3 * SELECTED / total * (1 - np.exp(-total)))) for year, n in by_year.items()}
    past = years[:-2]
    survey = {"label": "survey", "survey": "ship", "timing": 0.0, "sigma": 0.1, "selectivity": {"at_age": 1.0}}
    model = {
        "population": {"first_age": 1, "last_age": 12},
        "biology": {"natural_mortality": mortality, "maturity": MATURE.tolist()}
        | {"mass": {str(year): MASS.tolist() for year in past}},
        "recruitment": {"lag": 1},
        "start": {"year": first},
        "fleets": {"trawl": {"label": "Trawl", "share": 1, "timing": "continuous"}},
        "indices": {"survey": survey},
        "past": {
            "numbers": {str(year): by_year[year].tolist() for year in (past if given else past[:1])},
            "recruits": {str(year): float(by_year[year][0]) for year in past},
            "fishing": {"trawl": {str(year): 0.3 for year in past}},
        },
    }
    model["fleets"]["trawl"]["selectivity"] = {"at_age": SELECTED.tolist()}
    if not given:
        model["recruitment"] |= {"unfished_recruits": 1000.0, "steepness": 1.0, "sigma": 0.3}
    history = {
        "year": list(past),
        "catch_trawl": [catch[year] for year in past],
        "survey": [float(by_year[year] @ MASS * np.exp(0.25 * (-1) ** year)) for year in past],
    }
    ssb = {year: float(by_year[year] @ (MASS * MATURE)) for year in (past if given else years)}
    forecast = {} if given else {year: {"trawl": catch[year]} for year in years[-2:]}
    return SourceRun("made up", "A plain loop", model, history, "t", ssb, 1e-6, given, forecast)


def imported(*runs, **choices):
    fishery = assembled(runs, Choices(**choices))
    return fishery, next(iter(fishery.definition.imported.oms.values()))


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_a_file_reads_the_same_packed_in_a_folder_in_a_zip_or_alone(pack, tmp_path):
    (tmp_path / "run").mkdir()
    (tmp_path / "run" / "Report.sso.gz").write_bytes(pack(b"one\ntwo\n"))
    with zipfile.ZipFile(tmp_path / "run.zip", "w") as archive:
        archive.writestr("outer/run/Report.sso.gz", pack(b"one\ntwo\n"))
        archive.writestr("__MACOSX/._run", b"")
    for path in ("run", "run.zip", "run/Report.sso.gz"):
        ((name, opener),) = open_source(tmp_path / path).files.items()
        with opener() as file:
            assert (name, list(file)) == ("Report.sso", [b"one\n", b"two\n"])


def test_a_file_that_is_cut_off_too_large_or_unknown_is_refused_by_name(monkeypatch):
    monkeypatch.setattr(source_files, "MAX_FILE_BYTES", 1000)
    files = source_of("run", {"cut.xz": lzma.compress(b"1" * 900)[:-20], "vast.gz": gzip.compress(b"1" * 1001)}).files
    for name, message in (("cut", "cut.xz: is cut off"), ("vast", "vast.gz: unpacks to more than the limit")):
        with pytest.raises(InputError, match=message), files[name]() as file:
            file.read()
    with pytest.raises(InputError, match="notes: holds no assessment"):
        read_source(source_of("notes", {"notes.txt": b"Dear all"}))
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writing:
        writing.writestr("../Report.sso", b"")
    with pytest.raises(InputError, match="outside the archive"):
        source_of("run.zip", {"run.zip": archive.getvalue()})


def test_a_model_is_reproduced_through_its_history_and_its_forecast():
    run = made_up(given=False)
    fishery, report = imported(run)
    assert report.years == list(range(1980, LAST + 3))
    assert report.ssb == pytest.approx(list(run.ssb.values()), rel=1e-9)
    assert "is reproduced" in report.findings[0]
    assert fishery.first_projection_year == LAST + 1
    assert fishery.definition.reference_points.basis == "unfished"
    assert not [caution for caution in cautions(fishery) if "MSY" not in caution]


def test_a_mismatch_is_said_beside_every_result_and_so_is_a_later_change():
    run = made_up(given=False)
    fishery, report = imported(replace(run, ssb=run.ssb | {2021: run.ssb[2021] / 1.05}))
    assert "forecast is not matched" in report.findings[1]
    assert "out by 5% in 2021" in cautions(fishery)[0]
    document = imported(run)[0].document
    biology = document["definition"]["biology"] | {"natural_mortality": 0.25}
    assert "does not match" in cautions(Fishery(document["definition"] | {"biology": biology}, document["history"]))[0]


def test_a_given_past_is_judged_by_the_engines_own_step():
    run = made_up(shock=2000)
    _, report = imported(run)
    steps = dict(zip(report.years, report.stepped, strict=True))
    assert steps == pytest.approx(run.ssb | {2000: 2 * run.ssb[2000]}, rel=1e-9)
    assert "given, not simulated" in report.findings[0]


def test_a_jump_at_the_start_is_cautioned():
    run = made_up()
    run.model["past"]["numbers"][str(LAST + 1)] = [n / 2 for n in run.model["past"]["numbers"][str(LAST)]]
    assert "in 2020 it is 50% of that of the year before" in " ".join(cautions(imported(run)[0]))


def test_catches_that_the_fishing_does_not_land_and_a_stock_that_cannot_last_are_cautioned():
    run = made_up()
    run.history["catch_trawl"] = [catch / 2 for catch in run.history["catch_trawl"]]
    run.model["biology"]["natural_mortality"] = {"1980": 0.2, str(LAST + 1): 2.0}
    said = " ".join(cautions(imported(run)[0]))
    assert "far from the recorded one in 2017, 2018, 2019" in said
    assert "dies out even with no fishing" in said


@pytest.mark.parametrize(
    ("curve", "recruits"),
    [
        ("beverton-holt", lambda spawners: 1500 * spawners / (600 + spawners)),
        ("ricker", lambda spawners: 2 * spawners * np.exp(-spawners / 2000)),
        ("segmented", lambda spawners: 1000 * min(spawners / 800, 1)),
    ],
)
def test_each_curve_is_recovered_from_its_own_pairs(curve, recruits):
    fishery, report = imported(made_up(recruits=recruits, noise=0), recruitment=curve)
    futures = evaluate(fishery, fishery.rule("no-fishing"), replicates=2, years=10)
    spawners, entered = (futures.series(name)[0, 0] for name in ("ssb", "recruits"))
    assert entered[1:] == pytest.approx([recruits(parents) for parents in spawners[:-1]], rel=0.01)
    assert [one.curve for one in report.pairs.candidates] == ["segmented", "beverton-holt", "ricker", "resampled"]


def test_recruits_that_rise_without_end_get_a_curve_within_what_was_seen_and_a_limit_in_tonnes():
    run = made_up(recruits=lambda spawners: 0.55 * spawners)
    fishery, report = imported(run)
    assert fishery.definition.recruitment.unfished_recruits < max(report.pairs.recruits)
    assert fishery.definition.reference_points.basis == "absolute"
    assert fishery.definition.reference_points.limit == pytest.approx(fishery.definition.recruitment.break_point, 1e-3)
    said = " ".join(cautions(imported(run, recruitment="beverton-holt")[0]))
    assert "far beyond the data" in said
    assert "future recruits are about" in said


def test_an_index_takes_its_residuals_error_and_one_that_ended_gives_way_to_a_simulated_survey():
    run = made_up()
    assert imported(run)[0].indices["survey"].sigma == pytest.approx(0.25 * np.sqrt(40 / 39), abs=1e-4)
    run.history["survey"][-4:] = [None] * 4
    fishery, _ = imported(run)
    assert list(fishery.indices) == ["simulated_survey"]
    assert fishery.definition.caveat.startswith("Its index is simulated.")


def every_third_year():
    """Its last value is of 2018, the year before the history ends."""
    run = made_up()
    values = zip(run.history["year"], run.history["survey"], strict=True)
    run.history["survey"] = [value if year % 3 == 2018 % 3 else None for year, value in values]
    return imported(run)[0]


def test_a_survey_of_every_third_year_goes_on_in_those_years_with_the_draws_of_a_yearly_one():
    fishery = every_third_year()
    yearly = edited(fishery, {"indices.survey.interval": 1})
    sparse, full = (
        evaluate(one, "current-tac", replicates=3, years=8).series("observed_survey")[0] for one in (fishery, yearly)
    )
    taken = np.isin(np.arange(2020, 2028), [2021, 2024, 2027])
    assert np.isnan(sparse[:, ~taken]).all()
    assert (sparse[:, taken] == full[:, taken]).all()


@pytest.mark.parametrize("rule", ["follow-level", "follow-trend"])
def test_the_starting_rules_advise_in_the_years_between_surveys(rule):
    assert evaluate(every_third_year(), rule, replicates=3, years=8).statistics["tac_held_years"].mean == 0


def test_only_a_survey_that_was_due_is_missing():
    fishery = every_third_year()
    rule = fishery.rule("follow-level", missing_cut=1.0)
    tacs = evaluate(fishery, rule, replicates=2, years=8, assumptions={"missed_survey_year": 2024}).series("tac")
    assert 2020 + np.flatnonzero(tacs[0, 0] == 0)[0] == 2025


def test_a_value_from_a_year_between_surveys_is_said_to_have_no_predicted_range():
    fishery = every_third_year()
    table = {"year": range(2015, 2022), "catch": [300] * 7, "tac": [300] * 7}
    table["survey"] = [*(fishery.history.indices["survey"][-5], None, None), 2500, None, 2500, 2500]
    checked = advise(fishery, "follow-level", table).exceptional
    assert checked.series[0].years == [2021]
    assert "cannot be judged in 2020" in checked.unjudged[0]


@pytest.mark.parametrize(
    ("choices", "lifted", "stretched"),
    [({"limit": 900}, False, False), ({"limit": 1000, "tac": 900}, True, False), ({"limit": 5}, False, True)],
)
def test_the_starting_rule_is_loosened_only_as_far_as_tuning_it_needs(choices, lifted, stretched):
    fishery, _ = imported(made_up(), **choices)
    assert (fishery.rule().max_decrease is None) == lifted
    assert (fishery.definition.management.slider_stretch > 1) == stretched
    assert tune_to_same_risk(fishery, ["follow-level"], risk=0.05, replicates=50).rules[0].reached


def test_runs_of_other_years_and_structure_make_a_reference_set_that_survives_its_files():
    runs = [replace(made_up(1990, 0.3), name="short"), replace(made_up(1930, given=False), name="long")]
    fishery, _ = imported(*runs, weights=[1, 3])
    for run in runs:
        assert fishery.definition.imported.oms[run.name].ssb == pytest.approx(list(run.ssb.values()), rel=1e-9)
    assert [om.weight for om in fishery.definition.oms.values()] == [1, 3]
    files, again = files_of(fishery), from_archive("set.zip", to_archive(fishery))
    assert "1995" not in files["fishery.toml"].decode().replace("0.1995", "")
    assert again.models == fishery.models
    assert again.definition.imported == fishery.definition.imported
    with pytest.raises(InputError, match=r"values\.csv: there is no such file"):
        read_files({name: content for name, content in files.items() if name != "values.csv"})
    for row, message in ((b"biology.mass.1930,1", "already given"), (b"past.x,1,one", '"one" is not a number')):
        with pytest.raises(InputError, match=rf"values\.csv, row \d+: .*{message}"):
            read_files(files | {"values.csv": files["values.csv"] + row})
    with pytest.raises(InputError, match="unit of spawning output"):
        imported(runs[0], replace(runs[1], spawning_unit="eggs"))


def test_draws_and_matrices_come_back_from_the_values_table():
    run = made_up(1930)
    run.model["past"] |= {"numbers_sigma": 0.2, "numbers_correlation": np.eye(12).tolist()}
    run.model["draws"] = {"biology.natural_mortality": np.linspace(0.1, 0.3, 50).tolist()}
    fishery, _ = imported(run)
    files = files_of(fishery)
    assert b"\ndraws.biology.natural_mortality,0.1," in files["values.csv"]
    assert read_files(files).models == fishery.models
