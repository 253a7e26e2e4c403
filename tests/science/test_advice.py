import math
import re

import numpy as np
import pytest

import hcrlab
from hcrlab import InputError
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.rules import families
from hcrlab.rules.constraints import EXCEPTION, decide
from tests.support import observations, table_of

INDICES = ("preseason1", "preseason0", "cpue_tvh", "cpue_tib")
TRL = {"year": [2011, 2012, 2013, 2014, 2015], "catch": [500, 600, 700, 800, 900]}
TRL |= {
    name: [math.exp(rise * year) for year in range(5)] for name, rise in zip(INDICES, (0.1, -0.2, 0, 0.3), strict=True)
}
SHARED = {"interval": 2, "missing_cut": 0.1, "dead_band": 0.02, "max_decrease": 0.3, "exception_cut": 0.4}
SHARED |= {"exception_raise": 0.1, "exception_range": 0.6, "lags.cpue_tvh": 1, "survey_trigger": 0.6}


def set_by(projection):
    return projection.record.effort if projection.rule.sets_effort else projection.record.tac


def assert_advice_repeats(fishery, rule, **assumed):
    futures = SimulationSpec.of(fishery, replicates=2, years=9, seed=3, assumptions=assumed)
    projection = project(scenario_for(futures), rule)
    for replicate in (0, futures.count - 1):
        for year in range(fishery.context.first_advice_year + 1, futures.years.stop, 3 if rule.interval else 4):
            at_age = projection.record.at_age.get(year - 1)
            assessment = at_age and at_age.of_replicate(replicate)
            advised = hcrlab.advise(fishery, rule, table_of(projection, replicate, year), assessment=assessment)
            simulated = set_by(projection)[year - futures.years.stop, replicate]
            assert (advised.year, advised.amount) == (year, pytest.approx(simulated, rel=1e-9))
    return projection


@pytest.mark.parametrize("family", [name for name, family in families().items() if not family.reference_only])
@pytest.mark.parametrize("fishery", ["trl", "scrl"])
def test_a_replicates_observations_give_the_tac_that_the_simulation_set(fishery, family):
    chosen = hcrlab.load(fishery)
    assert_advice_repeats(chosen, chosen.rule(family))


def test_so_they_do_with_every_shared_option_and_missed_surveys(trl):
    projection = assert_advice_repeats(trl, trl.rule("rhcr7", **SHARED), missed_survey_chance=0.3)
    assert (projection.events & EXCEPTION).any()


@pytest.mark.parametrize(("fishery", "year", "tac", "within"), [("scrl", 2009, 344.85, 0.005), ("trl", 2015, 707, 0.5)])
def test_a_worked_example_from_a_paper_gives_its_tac(fishery, year, tac, within):
    advised = hcrlab.advise(fishery, example=True)
    assert (advised.year, advised.tac) == (year, pytest.approx(tac, abs=within))


def test_the_lobsters_example_has_the_real_catches_and_owns_up_to_the_rest(trl):
    advised = hcrlab.advise(trl, example=True)
    assert advised.data["catch"] == [*trl.history.catch.sum(axis=1)[1:-1], trl.history.tac[-1]]
    assert "constructed, not observed" in advised.example


@pytest.mark.parametrize(
    ("fishery", "rule", "changes"),
    [("hake", None, {}), ("nightingale", None, {}), ("scrl", "omp-2008", {"alpha": 2})]
    + [("trl", name, {"interval": 2}) for name, family in families().items() if not family.reference_only],
)
def test_any_other_example_is_a_simulated_future_and_gives_its_tac(fishery, rule, changes):
    chosen = hcrlab.load(fishery)
    rule = chosen.rule(rule, **changes)
    advised = hcrlab.advise(chosen, rule, example=True)
    years = advised.year + 1 - chosen.first_projection_year
    futures = SimulationSpec.of(chosen, oms=chosen.choose_oms()[:1], replicates=1, years=years)
    assert advised.amount == pytest.approx(
        set_by(project(scenario_for(futures), rule))[-1, 0], rel=1e-3
    )  # its data have five figures
    assert "simulated" in advised.example


def test_an_example_takes_no_data_of_ones_own(trl):
    with pytest.raises(InputError, match="brings its own data"):
        hcrlab.advise(trl, "rhcr7", TRL, example=True)


def test_a_rule_that_knows_the_truth_gives_no_advice(trl):
    (name,) = (name for name, family in families().items() if family.reference_only)
    with pytest.raises(InputError, match="only for scale"):
        hcrlab.advise(trl, name, TRL)


def test_the_working_has_each_slope_and_weight_the_limit_that_bound_and_the_split(trl):
    advised = hcrlab.advise(trl, trl.rule("rhcr7", max_tac=720), TRL)
    before = 700 * (1 + 0.7 * 0.1 - 0.1 * 0.2 + 0.1 * 0.3)
    assert [step.value for step in advised.steps] == pytest.approx(
        [10, 0.7, -20, 0.1, 0, 0.1, 30, 0.1, 700, before, 720]
    )
    assert (advised.year, advised.limits, advised.fallbacks) == (2016, ["The TAC was held at the cap."], [])
    assert advised.sectors == pytest.approx(
        {fleet.label: 720 * fleet.share for fleet in trl.definition.fleets.values()}
    )
    assert advised.trends[1].line == pytest.approx(TRL["preseason0"])


def test_every_fallback_is_shown(trl):
    gappy = TRL | {"preseason1": [None, None, None, None, 2], "cpue_tib": [1, None, 1, 1, 1]}
    advised = hcrlab.advise(trl, trl.rule("rhcr7", windows={}), gappy)
    assert advised.tac == pytest.approx(700 * (1 - 0.2 / 3))
    assert re.search(
        r"1\+ survey has no value for 2011, 2012, 2013 and 2014, so it gives no trend", advised.fallbacks[0]
    )
    assert "for 2012, so its trend's window is short, with 4 of its 5 values" in advised.fallbacks[1]
    assert [step.value for step in advised.steps[:4]] == [None, 0, pytest.approx(-20), pytest.approx(1 / 3)]


@pytest.mark.parametrize(
    ("changes", "table", "message"),
    [
        (
            {},
            {name: values[2:] for name, values in TRL.items()},
            "The rule needs the pre-season 1+ survey for 2011 to 2015, and the table covers 2013 to 2015.",
        ),
        ({}, TRL | {"cpue_tib": [None] * 5}, "The rule needs the last 5 values of the TIB catch rate."),
        ({}, TRL | {"cpue_tib": [1, 1, 1, 1, 0]}, "The TIB catch rate of 2015 is 0"),
        ({"max_decrease": 0.1}, TRL, "The rule needs the TAC of 2015"),
        ({"base": "fixed"}, TRL, "The rule needs the catch for 20"),
        ({}, TRL | {"year": [2011, 2012, 2012, 2014, 2015]}, '"2012" is given twice'),
        ({}, TRL | {"catch": [1, 2, -3, 4, 5]}, "data, 2013, catch: The catch of 2013 is negative: -3."),
        ({}, TRL | {"cpue": [1] * 5}, 'there is no column "cpue"'),
        ({}, TRL | dict.fromkeys(INDICES, [None] * 4 + [1]), "so the TAC of 2015 is needed"),
    ],
)
def test_a_table_that_cannot_serve_is_refused_with_the_cause(trl, changes, table, message):
    with pytest.raises(InputError, match=re.escape(message)):
        hcrlab.advise(trl, trl.rule("rhcr7", **changes), table)


def test_between_decisions_the_tac_stands(trl):
    tac = hcrlab.evaluate(trl, trl.rule("rhcr7", interval=3, max_tac=None), replicates=5, years=10).series("tac")
    assert (np.diff(tac) != 0).all(axis=(0, 1)).tolist() == [True, False, False] * 3
    assert not np.diff(tac)[..., [1, 2, 4, 5]].any()


def test_a_lag_hides_the_newest_years_and_one_missed_survey_is_one_cut(trl):
    def tac(values, **changes):
        rule = trl.rule("regression", weights={"preseason1": 1}, slope_years=3, average_years=1, **changes)
        return decide(rule, observations(trl, [100], preseason1=values)).tac[0]

    assert tac([1, 2, 4, 99], **{"lags.preseason1": 1}) == tac([1, 2, 4]) == pytest.approx(100 * (1 + math.log(2)))
    assert tac([1, 1, np.nan], missing_cut=0.2, max_decrease=0.05) == pytest.approx(80)
    assert tac([1, np.nan, 1], missing_cut=0.2) == pytest.approx(100)


def test_a_response_overrides_the_limits_about_as_often_as_the_range_says(trl):
    rule = trl.rule("constant", tac=300, max_decrease=0.05, exception_cut=1, exception_range=0.8)
    closed = hcrlab.evaluate(trl, rule, replicates=1000, years=3, seed=5).series("tac")[:, :, 1] == 0
    assert closed.mean() == pytest.approx(0.1, abs=0.025)  # the range itself comes from 800 futures
    assert "fishery is closed" in hcrlab.advise(trl, rule, TRL, last_tac=300).description


def test_the_stated_chance_of_a_flag_is_how_often_other_futures_are_flagged_in_any_units(trl):
    rule, year = trl.rule(), 2018
    projection = project(scenario_for(SimulationSpec.of(trl, replicates=25, years=4, seed=11)), rule)
    checks = []
    for replicate in range(100):
        table = {name: values for name, values in table_of(projection, replicate, year).items() if "mid" not in name}
        checks.append(
            hcrlab.advise(trl, rule, table | {"cpue_tib": [1000 * value for value in table["cpue_tib"]]}).exceptional
        )
    flags = [sum(len(own.flagged) for own in check.series) for check in checks]
    assert {check.observations for check in checks} == {12}
    assert np.mean(flags) / 12 == pytest.approx(0.1, abs=0.035)
    assert np.mean(np.array(flags) > 0) == pytest.approx(checks[0].chance, abs=0.15)  # three standard errors


def test_an_index_far_out_is_flagged(trl):
    table = {"year": range(2010, 2016), "catch": [700] * 6} | {name: [1] * 6 for name in INDICES}
    found = hcrlab.advise(trl, "rhcr7", table | {"preseason1": [1] * 5 + [0.01]}).exceptional
    assert [own.flagged for own in found.series] == [[2015], [], [], []]
    assert "1+ survey in 2015 (below)" in found.verdict


def test_a_rule_that_fits_a_model_needs_every_catch_up_to_the_newest(trl):
    years = range(trl.history.years[0], 2018)
    data = {"year": years, "catch": [600] * len(years), "tac": [600] * len(years)}
    data |= {name: [None] * 5 + [2 - row / 40 for row in range(5, len(years))] for name in trl.indices}
    assert hcrlab.advise(trl, "schaefer", data).fallbacks == []
    data["catch"][-2] = None
    with pytest.raises(hcrlab.InputError, match=f"every catch since {years[0]}, and the table has none for 2016"):
        hcrlab.advise(trl, "schaefer", data)


def test_a_slip_of_a_unit_is_used_with_a_warning(trl):
    assert not any("Check the" in note for note in hcrlab.advise(trl, "rhcr7", TRL).notes)
    slipped = TRL | {"catch": [700, 700, 700, 700, 560_000], "cpue_tib": [1, 1, 0.01, 1, 1]}
    assert [note.partition(":")[0] for note in hcrlab.advise(trl, "rhcr7", slipped).notes[:2]] == [
        "Check the TIB catch rate of 2013",
        "Check the catch of 2015",
    ]
