"""Real advice on the lobster's real calendar, which has no pre-season survey from 2009 to 2013."""

import math

import numpy as np
import pytest

import hcrlab
from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.rules.files import RuleFile
from tests.support import table_of

NO_SURVEY = range(2009, 2014)
CATCH = [1118, 420, 764, 528, 387, 754, 869, 695, 597, 616, 700]
# Made-up values. The survey halves from 2014 to 2015, which two points would read as -69% a year.
SURVEY = [3.0, 3.4, 2.9, 3.3, None, None, None, None, None, 4.2, 2.1]
TABLE = {"year": list(range(2005, 2016)), "catch": CATCH, "tac": CATCH, "preseason1": SURVEY, "preseason0": SURVEY}
TABLE |= {"cpue_tvh": [1.0] * 11, "cpue_tib": [1.0] * 11}
LATEST = [2006, 2007, 2008, 2014, 2015]
LOGS = np.log([3.4, 2.9, 3.3, 4.2, 2.1])
SLOPE = np.polyfit(LATEST, LOGS, 1)[0]


def test_appendix_3_gives_the_papers_tac_across_the_gap(trl):
    """With the paper's slopes, and the real catches but for 2014, whose TAC it takes. Its means are 708 and 706.6 t."""
    years = range(2005, 2015)
    table = {
        "year": years,
        "catch": CATCH[:10],
        "preseason1": [None if year in NO_SURVEY else math.exp(0.0383 * (year - 2005)) for year in years],
        "cpue_tvh": [math.exp(-0.1 * (year - 2005)) for year in years],
        "cpue_tib": [None if year == 2013 else math.exp(-0.081 * (year - 2005)) for year in years],
    }
    assert hcrlab.advise(trl, "preseas-cpue", table).tac == pytest.approx(707.4, abs=1)


def test_rhcr7_takes_the_five_latest_values_against_their_years(trl):
    advised = hcrlab.advise(trl, "rhcr7", TABLE)
    assert advised.tac == pytest.approx(np.mean(CATCH[-5:]) * (1 + 0.8 * SLOPE))
    assert advised.fallbacks == []
    assert advised.trends[0].line_years == list(range(2006, 2016))


def test_a_rule_saved_without_windows_still_counts_years_and_warns(trl):
    saved = RuleFile(family="regression", parameters={"weights": {"preseason1": 1}}).build(trl.context)
    advised = hcrlab.advise(trl, saved, TABLE)
    assert advised.tac == pytest.approx(np.mean(CATCH[-5:]) * (1 + math.log(0.5)))
    assert "window is short, with 2 of its 5 values" in advised.fallbacks[0]
    assert "would take the pre-season 1+ survey back to 2006" in advised.fallbacks[1]


def test_each_family_with_a_slope_can_count_values(trl):
    def steps(family, **changes):
        rule = trl.rule(family, weights={"preseason1": 1}, windows={"preseason1": "values"}, **changes)
        return [step.value for step in hcrlab.advise(trl, rule, TABLE).steps]

    residuals = LOGS - np.polyval(np.polyfit(LATEST, LOGS, 1), LATEST)
    assert steps("index-slope")[0] == pytest.approx(100 * SLOPE)
    assert steps("inverse-variance")[:2] == pytest.approx([100 * SLOPE, math.sqrt(residuals @ residuals / 3)])
    assert steps("regression", slopes="raw")[0] == pytest.approx(100 * np.polyfit(LATEST, np.exp(LOGS) / 4.2, 1)[0])


@pytest.mark.parametrize(
    ("survey", "message"),
    [
        ([None] * 3 + SURVEY[3:], "has only 3 of the 5 values that it should, so its trend rests on those"),
        ([*SURVEY[:-1], None], "has no value for 2015, so its trend is still that up to 2014"),
    ],
)
def test_a_window_of_values_warns_when_it_is_short_or_stale(trl, survey, message):
    assert message in hcrlab.advise(trl, "rhcr7", TABLE | {"preseason1": survey}).fallbacks[0]


def test_a_crash_is_flagged_though_the_base_years_have_gaps(trl):
    found = hcrlab.advise(trl, "rhcr7", TABLE | {"preseason1": [*SURVEY[:-1], 0.05 * 4.2]}).exceptional
    assert (found.series[0].flagged, found.unjudged) == ([2015], [])
    assert "1+ survey in 2015 (below)" in found.verdict


def test_the_agreed_response_is_made_though_the_base_years_have_gaps(trl):
    crashed = TABLE | {"preseason1": [*SURVEY[:-1], 0.05 * 4.2]}
    assert hcrlab.advise(trl, trl.rule("constant", tac=700, exception_cut=0.4), crashed).tac == pytest.approx(420)


def test_a_range_scaled_on_one_year_still_holds_nine_futures_in_ten(trl):
    """The range for five base years would flag about a fifth of them."""
    rule, flagged = trl.rule("constant"), 0
    projection = project(scenario_for(SimulationSpec.of(trl, replicates=100, years=2, seed=11)), rule)
    for replicate in range(400):
        table = table_of(projection, replicate, 2016)
        table = {"year": table["year"][-2:], "preseason1": table["preseason1"][-2:]}
        flagged += len(hcrlab.advise(trl, rule, table).exceptional.series[0].flagged)
    assert flagged / 400 == pytest.approx(0.1, abs=0.045)  # three standard errors


@pytest.mark.parametrize(
    ("survey", "why"),
    [
        ([*SURVEY[:-2], None, 0.1], "its scale needs a value from at least one year of 2010 to 2014"),
        ([*SURVEY[:-1], None], "it has no value from 2015 on"),
    ],
)
def test_the_verdict_is_no_all_clear_while_an_index_is_unjudged(trl, survey, why):
    found = hcrlab.advise(trl, "rhcr7", TABLE | {"preseason1": survey}).exceptional
    assert found.unjudged == [f"The pre-season 1+ survey cannot be judged: {why}."]
    assert (found.status, found.verdict) == ("incomplete", "Exceptional circumstances cannot be ruled out.")
    assert found.finding() == "The check for exceptional circumstances is incomplete"
