"""The ICES advice rule: its forecast, its simulated assessment, and its catch options wherever advice is given."""

import io
import json
import math

import docx
import numpy as np
import pytest
from scipy.optimize import brentq

import hcrlab
from hcrlab import InputError
from hcrlab.advice.record import Record
from hcrlab.bundled.validation import validate
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.exports.advice import to_page, to_word
from hcrlab.rules import families
from hcrlab.rules.files import suits
from tests import made_up_assessments as made_up

TAC, RULE = 2500.0, {"f_target": 0.3, "ssb_trigger": 30_000, "ssb_limit": None}
RECENT = slice(-4, -1)  # the last three years with a catch
RECRUITS = math.exp(np.log(made_up.N[:-1, 0]).mean())


@pytest.fixture(scope="module")
def stock(tmp_path_factory):
    path = tmp_path_factory.mktemp("forecast") / "stock.rds"
    path.write_bytes(made_up.rds(made_up.flstock()))
    return hcrlab.import_sources([path], tac=TAC, limit=5000)


def year_by_hand(numbers, f):
    """Its landings, discards and spawning stock, and next year's numbers."""
    pattern = made_up.F[RECENT].mean(axis=0)
    landings, discards, ssb, following = 0.0, 0.0, 0.0, [RECRUITS, 0.0, 0.0, 0.0]
    for age, alive in enumerate(numbers):
        fishing, m, landed = f * pattern[age] / pattern[1:3].mean(), made_up.M[0, age], made_up.LANDED[0, age]
        killed = alive * fishing / (fishing + m) * (1 - math.exp(-fishing - m))
        landings += killed * landed * made_up.LANDED_MASS[RECENT, age].mean()
        discards += killed * (1 - landed) * made_up.DISCARD_MASS[RECENT, age].mean()
        spawning = alive * math.exp(-made_up.F_FIRST * fishing - made_up.M_FIRST * m)
        ssb += spawning * made_up.MASS[RECENT, age].mean() * made_up.MATURITY[0, age]
        following[min(age + 1, 3)] += alive * math.exp(-fishing - m)
    return landings, discards, ssb, following


def options_of(stock, data=None, last_tac=None, **changes):
    options = hcrlab.advise(stock, stock.rule("target-f", **RULE | changes), data, last_tac=last_tac).catch_options
    return options, {row.key: row for row in options.rows}


def test_the_advice_is_that_of_a_forecast_by_hand(stock):
    start = [RECRUITS, *made_up.N[-1, 1:]]
    between = brentq(lambda f: year_by_hand(start, f)[0] - TAC, 0, 3)
    numbers = year_by_hand(start, between)[3]
    f = brentq(lambda f: f - 0.3 * year_by_hand(numbers, f)[2] / 30_000, 0, 3)
    landings, discards, _, following = year_by_hand(numbers, f)
    options, rows = options_of(stock)
    assert f < 0.3
    assert options.f == pytest.approx({2013: between})
    row = rows["rule"]
    assert (row.f, row.landings, row.discards) == pytest.approx((f, landings, discards))
    assert (row.ssb, row.tac_change) == pytest.approx((year_by_hand(following, f)[2], landings / TAC - 1))


def test_each_option_does_what_it_says(stock):
    options, rows = options_of(stock, ssb_trigger=1e6)
    assert [rows[key].landings / TAC for key in ("tac_down", "tac_same", "tac_up")] == pytest.approx([0.85, 1, 1.15])
    assert [rows[key].f for key in ("zero", "target", "status_quo")] == pytest.approx([0, 0.3, options.f[2013]])
    assert (rows["ssb_limit"].ssb, rows["ssb_limit"].reached) == (pytest.approx(5000), True)
    assert (rows["ssb_trigger"].f, rows["ssb_trigger"].reached) == (0, False)


def test_the_biology_is_that_of_the_years_chosen(stock):
    ssb = options_of(stock, last_tac=0, biology_years=1)[0].ssb[2013]
    spawning = [RECRUITS, *made_up.N[-1, 1:]] * np.exp(-made_up.M_FIRST * made_up.M[-2])
    assert ssb == pytest.approx((spawning * made_up.MASS[-2] * made_up.MATURITY[-2]).sum())


def test_f_is_cut_to_leave_the_limit_and_to_zero_if_nothing_can(stock):
    rows = options_of(stock)[1]
    limit = (rows["rule"].ssb + rows["zero"].ssb) / 2
    assert options_of(stock, ssb_limit=limit)[1]["rule"].ssb == pytest.approx(limit)
    assert hcrlab.advise(stock, stock.rule("target-f", ssb_limit=1e6, max_decrease=0.1)).tac == 0


def test_the_intermediate_year_may_have_a_catch_with_discards_or_the_last_f(stock):
    f = options_of(stock, {"year": [2013], "expected_catch": [3000]})[0].f[2013]
    assert sum(year_by_hand([RECRUITS, *made_up.N[-1, 1:]], f)[:2]) == pytest.approx(3000)
    assert options_of(stock, intermediate="fishing")[0].f[2013] == pytest.approx(made_up.F[-2, 1:3].mean())
    assert options_of(stock, last_tac=0)[0].f == {2013: 0}


@pytest.mark.parametrize(
    ("changes", "given", "message"),
    [
        ({"intermediate": "catch"}, {}, "needs the catch for 2013"),
        ({}, {"year": 2015}, "needs the TAC of 2014"),
        ({}, {"year": 2012}, "must be from 2013 to 2023"),
    ],
)
def test_what_the_forecast_lacks_is_named(stock, changes, given, message):
    with pytest.raises(InputError, match=message):
        hcrlab.advise(stock, stock.rule("target-f", **changes), **given)


def test_an_old_assessment_and_an_impossible_catch_are_remarked_on(stock):
    notes = " ".join(hcrlab.advise(stock, "target-f", year=2015, last_tac=1e6).notes)
    assert "data end in 2012" in notes
    assert "cannot supply the catch of 2014" in notes


def test_a_catch_that_the_forecast_passes_over_is_remarked_on(stock):
    assert "does not use that year's catch" in " ".join(
        hcrlab.advise(stock, "target-f", {"year": [2013], "catch": [9]}).notes
    )


def test_a_forecast_far_from_the_sources_own_spawning_stock_is_remarked_on(tmp_path):
    (tmp_path / "stock.rds").write_bytes(made_up.rds(made_up.flstock(stock_wt=made_up.MASS * ([[1]] * 12 + [[2]]))))
    notes = hcrlab.advise(hcrlab.import_sources(tmp_path / "stock.rds"), "target-f").notes
    assert "spawning stock of 2013 is -5" in " ".join(notes)


def test_the_sources_points_are_the_rules_and_a_tac_of_catch_shows_no_discards(tmp_path):
    points = made_up.R([0.31, 9000, 6000], {"names": ["Fmsy", "MSY_Btrigger", "Blim"]})
    (tmp_path / "stock.rda").write_bytes(made_up.rdata(stock=made_up.flstock(), refpts=points))
    fishery = hcrlab.import_sources(tmp_path / "stock.rda", tac_of="catch")
    rule = fishery.rule("target-f")
    assert (rule.f_target, rule.ssb_trigger, rule.ssb_limit) == (0.31, 9000, 6000)
    assert hcrlab.advise(fishery, rule).catch_options.headings[:3] == ["Basis", "Catch (t)", "F"]


def test_the_diagram_falls_in_a_line_from_the_trigger(stock):
    (curve,) = hcrlab.evaluate(stock, stock.rule("target-f", **RULE), replicates=2, years=3).figure("diagram").data
    assert np.interp([0, 15_000, 30_000, 45_000], curve.x, curve.y) == pytest.approx([0, 0.15, 0.3, 0.3], abs=1e-3)


def test_with_no_error_the_first_simulated_tac_is_the_real_advice(stock):
    rule = stock.rule("target-f", **RULE)
    simulated = hcrlab.evaluate(stock, rule, replicates=2, years=2, assumptions={"assessment_error": 0}).series("tac")
    assert simulated[..., 1] == pytest.approx(hcrlab.advise(stock, rule).tac)


def test_the_assessment_has_the_bias_and_sees_nothing_of_the_intermediate_year(stock):
    assumed = {"assessment_error": 0, "assessment_bias": 0.25}
    futures = SimulationSpec.of(stock, replicates=2, years=3, assumptions=assumed)
    seen = project(scenario_for(futures), stock.rule("target-f")).record.available(2013 - 2001)
    assert seen.at_age.numbers[1:, 0] == pytest.approx(1.25 * made_up.N[-1, 1:])
    assert seen.at_age.recruits[:, 0] == pytest.approx(made_up.N[:-1, 0])


@pytest.mark.parametrize("name", ["trl", "nightingale"])
def test_with_no_error_the_stock_is_fished_at_about_the_target(name):
    fishery, exact = hcrlab.load(name), {"assessment_error": 0, "recruitment_variation": 0}
    rule = fishery.rule("target-f", f_target=0.1, status_trigger=0, status_limit=None)
    fbar = hcrlab.evaluate(fishery, rule, replicates=10, years=8, assumptions=exact).series("fbar")
    assert np.median(fbar[..., 1:]) == pytest.approx(0.1, rel=0.03)


def test_a_future_is_the_same_in_any_batch(stock):
    few, many = (hcrlab.evaluate(stock, "target-f", replicates=count, years=6).series("tac") for count in (1, 60))
    assert np.array_equal(few, many[:, :1])


def test_a_fishery_of_two_stocks_refuses_it_by_name():
    hake = hcrlab.load("hake")
    assert not suits(families()["target-f"], hake.context)
    with pytest.raises(InputError, match=r"ICES advice rule\) needs an assessment by age"):
        hake.rule("target-f")


def test_the_papers_have_the_options_and_what_was_assumed(stock):
    candidate = stock.candidate("target-f")
    record = Record.model_validate_json(Record.of(stock, candidate, hcrlab.advise(stock, "target-f")).model_dump_json())
    options, word = record.advised.catch_options, docx.Document(io.BytesIO(to_word(record)))
    assert [[cell.text for cell in row.cells] for row in word.tables[0].rows] == [options.headings, *options.cells]
    assert options.assumptions[1] in [paragraph.text for paragraph in word.paragraphs]
    assert all(said in to_page(record).decode() for said in (options.title, options.assumptions[1], "TAC unchanged"))


def test_the_route_records_the_options_with_no_data_and_can_suppose_a_survey(client):
    asked, path = {"rule": "target-f", "data": {}}, "/api/v1/fisheries/trl/advice"
    advised = client.post(f"{path}/draft", json=asked).json()["worked"]["advised"]
    assert client.post(path, json=asked | {"tac": advised["tac"]}).status_code == 201
    assert client.get(path).json()["kept"][0]["record"]["advised"]["catch_options"] == advised["catch_options"]
    survey = {"set": {"survey_trigger": 2}, "data": {"year": [advised["year"] - 1], "preseason1": [1]}}
    assert client.post(f"{path}/draft", json=asked | survey).json()["worked"]["what_if"]["tac"] == advised["tac"] / 2


def test_a_drag_has_fewer_futures_where_the_forecast_has_many_ages(client):
    def preview(rule):
        asked = {"fishery": "nightingale", "rule": rule, "figures": [], "statistics": []}
        return client.post("/api/v1/evaluate", json=asked).json()["preview_replicates"]

    assert preview("current-tac") is None
    assert preview("target-f") < hcrlab.load("nightingale").definition.management.replicates


def test_the_command_needs_no_table(cli):
    advised = json.loads(cli("advise trl --rule target-f --json").stdout)
    assert advised["catch_options"]["rows"][0]["landings"] == pytest.approx(advised["tac"])
    assert "Catch options for" in cli("advise trl --rule target-f").stdout


def test_the_sole_forecast_is_matched(shared_data):
    assert [check.within for check in validate("sole-forecast", shared_data)] == [True] * 53
