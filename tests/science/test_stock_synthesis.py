"""Stock Synthesis reports, through the importer and the engine: a made-up one, and some real ones."""

import lzma
import re

import numpy as np
import pytest

from hcrlab import InputError
from hcrlab.building.imported import Choices, assembled
from hcrlab.engine.age_structured.historical import run_history
from hcrlab.engine.age_structured.prepared import Prepared
from hcrlab.importing.files import open_source, source_of
from hcrlab.importing.readers import read_source
from hcrlab.importing.stock_synthesis import report as parser
from hcrlab.importing.trajectory import Trajectory
from tests.science.made_up_report import FIRST, LAST, SURVEY_Q, report

REPORT = report()


def read(text, select=None, **others):
    files = {"Report.sso": text} if isinstance(text, str) else text
    return read_source(source_of("run", {name: part.encode() for name, part in (files | others).items()}), select)


def imported(run):
    """The fishery, and its only model's name."""
    fishery = assembled([run], Choices())
    return fishery, next(iter(fishery.models))


def assert_matched(run):
    fishery, om = imported(run)
    evidence = fishery.definition.imported.oms[om]
    assert evidence.years == list(run.ssb)
    np.testing.assert_allclose(evidence.ssb, list(run.ssb.values()), rtol=1e-4)
    return fishery, om


def printed_numbers(text, years):
    """(year, cell), by morph, area and age, read without the importer."""
    header, *lines = re.search(r"^ ?NUMBERS_AT_AGE\b.*\n((?:.*\S.*\n)+)", text, re.MULTILINE)[1].splitlines()
    names, numbers = header.split(), {}
    for row in (dict(zip(names, line.split(), strict=False)) for line in lines):
        if row.get("Beg/Mid") == "B" and row["Seas"] == "1":
            at_age = [float(row[name]) for name in names if name.isdigit()]
            numbers.setdefault(int(row["Yr"]), {})[int(row["Morph"]), int(row["Area"])] = at_age
    return np.array([[numbers[year][cell] for cell in sorted(numbers[year])] for year in years])


def assert_numbers_matched(fishery, om, text):
    model, ours = fishery.models[om], []
    run_history(
        Prepared(model), fishery.landings, watch=lambda population: ours.append(population.state.numbers.ravel().copy())
    )
    theirs = printed_numbers(text, fishery.history.years[1:])[..., model.population.first_age :]
    np.testing.assert_allclose(ours[:-1], theirs.reshape(len(theirs), -1), rtol=1e-3)


@pytest.mark.parametrize("old", [False, True])
def test_seasons_areas_discards_and_changing_mortality_are_reproduced(old):
    assert_numbers_matched(*assert_matched(read(report(old=old))), report(old=old))


@pytest.mark.parametrize("curve", [2, 4, 9])
def test_the_forecast_follows_the_curve_itself(curve):
    run = read(report(curve))
    assert_matched(run)
    assert [year for year, value in run.forecast_model["recruitment"]["multiplier"].items() if value != 1] == ["2008"]


def test_the_future_keeps_the_forecasts_regime_but_not_its_deviations():
    run = read(report(regime=0.8))
    assert_matched(run)
    assert run.model["recruitment"]["multiplier"] == pytest.approx({str(FIRST): 1, str(LAST + 1): 0.8}, rel=1e-4)


def test_the_past_lands_what_the_source_did_and_the_survey_sees_what_it_saw():
    fishery, om = imported(read(REPORT))
    ours = Trajectory.of(Prepared(fishery.models[om]), fishery.history)
    np.testing.assert_allclose(ours.landed, fishery.history.catch.sum(axis=1), rtol=1e-4)
    errors = np.exp(0.1 * (-1) ** np.arange(FIRST, LAST + 1))
    np.testing.assert_allclose(SURVEY_Q * ours.abundance[:, 0] * errors, fishery.history.indices["Survey"], rtol=1e-4)
    assert fishery.models[om].indices["Survey"].catchability == pytest.approx(SURVEY_Q, rel=1e-4)


def test_a_fleet_that_lands_nothing_keeps_its_rate_and_has_no_share():
    shrimp = read(REPORT).model["fleets"]["fleet3_3rd_shrimp"]
    assert (shrimp["share"], shrimp["bycatch_rate"]) == (0, {str(FIRST): 0, str(LAST + 1): 0.3})


def test_years_that_repeat_are_written_once():
    model = read(REPORT).model
    assert list(model["biology"]["natural_mortality"]) == ["2001", "2004"]
    assert list(model["fleets"]["Trawl"]["selectivity"]["at_age"]["area1"]) == ["2001", "2004"]


def test_wrong_fecundity_is_taken_from_the_weights_file_or_else_scaled_with_a_warning():
    right = re.search(r"Fecund NA 2001 1 1 1 label (.*)", REPORT)[1]
    wrong = REPORT.replace(f"label {right}", "label 0 0 0.3 0.8 1.1 1.4")
    mended = read(wrong, **{"wtatage.ss_new": f"5 # maxage\n-2001 1 1 1 1 -2 {right}\n"})
    assert (mended.model, mended.warnings) == (read(REPORT).model, [])
    assert "It was scaled" in read(wrong).warnings[0]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("Eggs/kg_inter_Fem", "Herm_Infl_age", "sex change"),
        ("N_seasons: 2", "Fleet_type: 1 1 4 3", "a predator fleet"),
        ("from_1to_2", "from_1to_2_BLK1repl_2004", "movement that changes by year"),
        ("Function: 3", "Function: 8", r"function 8 \(Shepherd\) is not supported"),
        ("Durations: 0.25 0.75", "Durations: 0.25", "seasons as years"),
        ("#V3.30.21", "#V3.21.21", "is of Stock Synthesis 3.21"),
        ("1e-05 is_final", "-nan is_final", "did not converge"),
        ("NUMBERS_AT_AGE", "SOMETHING_ELSE", "has no NUMBERS_AT_AGE.*detailed output"),
        ("2003 1 B TIME", "2003 1 B TIME x", r"NUMBERS_AT_AGE, line \d+: each age needs a number"),
        ("Fleet Fleet_name", "Gear Fleet_name", "INDEX_2: has no header"),
        ("Survey 1 2003", "Survey 1 2OO3", r"INDEX_2, line \d+: yr must be a number"),
        ("N_seasons: 2", "x" * 200_001, r"line \d+: is longer than the limit"),
    ],
    ids=lambda text: text[:20],
)
def test_what_cannot_be_followed_is_refused_by_name(old, new, said):
    with pytest.raises(InputError, match=said):
        read(REPORT.replace(old, new))


@pytest.mark.parametrize("share", [0.001, 0.05, 0.5, 0.9])
def test_a_report_that_is_cut_off_says_so(share):
    with pytest.raises(InputError, match="is cut off"):
        read(REPORT[: int(share * len(REPORT))])


def test_a_large_gradient_is_warned_of_and_mcmc_draws_are_said_to_be_left_out():
    run = read(REPORT.replace("1e-05 is_final", "0.7 is_final"))
    assert "may not have converged: its final gradient is 0.7" in run.warnings[0]
    assert "MCMC draws" in run.left_out[0]


def test_the_tables_are_bounded(monkeypatch):
    monkeypatch.setattr(parser, "MAX_VALUES", 1000)
    with pytest.raises(InputError, match="more than the limit of 1,000 numbers"):
        read(REPORT)


def test_one_of_several_reports_must_be_chosen():
    files = {"low/Report.sso": REPORT, "high/report.sso": report(curve=4)}
    assert read(files, "high").model["recruitment"]["curve"] == "constant"
    with pytest.raises(InputError, match="Choose one with --select: high, low"):
        read(files)


def test_a_report_saved_on_windows_reads_the_same():
    saved = source_of("run", {"Report.sso": REPORT.replace("\n", "\r\n").encode("utf-16")})
    assert read_source(saved).model == read(REPORT).model


# Between them: 3.24 with Pope's equation, wrong Fecund rows, late spawning with settlement at age 1, FracFemale, the
# survival curve, platoons, and growth patterns that move.
REAL = (
    "pacific-hake/2017-mcmc", "pacific-hake/2020/Report.sso.xz", "aleutian-cod-grid/m23.2-low-m", "petrale-one-sex",
    "spiny-dogfish", "test-platoons", "test-two-patterns",
)  # fmt: skip


@pytest.mark.parametrize("name", REAL)
def test_a_real_model_is_reproduced_with_nothing_scaled_to_fit(shared_data, name):
    path = shared_data / "stock-synthesis" / name
    run = read_source(open_source(path))
    assert (run.warnings, run.forecast_model) == ([], {})
    text = lzma.decompress((path if path.is_file() else path / "Report.sso.xz").read_bytes()).decode()
    fishery, om = assert_matched(run)
    assert_numbers_matched(fishery, om, text.replace("\r", ""))
    evidence = fishery.definition.imported.oms[om]
    if evidence.source_msy:
        by_its_definition = [evidence.msy, *(step.landings for step in evidence.msy_steps)][-1]
        assert by_its_definition == pytest.approx(evidence.source_msy, rel=1e-3)


def test_before_3_30_a_gap_in_msy_is_explained_with_the_forecasts_report(shared_data):
    fishery, om = imported(read_source(open_source(shared_data / "stock-synthesis/red-snapper-gulf")))
    evidence = fishery.definition.imported.oms[om]
    assert evidence.msy_steps[-1].landings == pytest.approx(5341.4, rel=1e-3)
    assert evidence.findings[-1].endswith("which explains the gap.")


def test_a_gap_in_msy_that_no_definition_closes_is_said_to_be_unexplained():
    stated = "DERIVED_QUANTITIES\nLabel Value\nRet_Catch_MSY 5000\n\nMOVEMENT\nSeas"
    fishery, om = imported(read(REPORT.replace("MOVEMENT\nSeas", stated)))
    assert re.search("not explained.*Forecast-report.sso", fishery.definition.imported.oms[om].findings[-1])
