import numpy as np
import pytest

import hcrlab
from hcrlab.errors import InputError
from hcrlab.performance.bad_year import BadYear
from hcrlab.performance.verdict import bad_year_change
from tests.support import edited


def verdict_on(fishery, *, sector=None, **changes):
    return hcrlab.evaluate(fishery, fishery.rule(**changes)).against(sector=sector)


def test_a_change_is_the_mean_of_paired_differences_with_their_own_error(trl):
    bold, usual = hcrlab.evaluate(trl, trl.rule(multiplier=1.01)), hcrlab.evaluate(trl)
    gaps = (bold.series("catch") - usual.series("catch")).mean(axis=2)
    change = bold.against().changes["catch_mean"]
    assert change.difference == pytest.approx(gaps.mean())
    assert change.se == pytest.approx(gaps.std() / np.sqrt(gaps.size), rel=0.1)
    assert change.se < usual.statistics["catch_mean"].se / 3


def test_a_bad_year_is_the_tenth_percentile_of_all_years(trl):
    bold, usual = hcrlab.evaluate(trl, trl.rule(multiplier=1.01)), hcrlab.evaluate(trl)
    now, before = (np.quantile(own.series("catch_tib"), 0.1) for own in (bold, usual))
    assert bold.against(sector="tib").changes["catch_bad_year"].difference == pytest.approx(now - before, abs=0.2)


def test_a_sure_but_small_change_is_about_the_same_unless_the_fishery_says_that_it_matters(trl):
    found = verdict_on(trl, multiplier=1.0005)
    catch = found.changes["catch_mean"]
    assert catch.difference > 10 * catch.se
    assert (catch.direction, catch.words) == ("same", "about the same")
    assert found.headline.startswith("About the same as the baseline")
    fussy = edited(trl, {"management.meaningful_change.catch": 0.001})
    assert verdict_on(fussy, multiplier=1.0005).changes["catch_mean"].direction == "better"


def test_a_large_change_that_few_futures_cannot_show_is_about_the_same(trl):
    change = hcrlab.evaluate(trl, trl.rule("constant", tac=750), replicates=2).against().changes["catch_mean"]
    assert change.meaningful < abs(change.difference) < 2 * change.se
    assert change.direction == "same"


def test_the_headline_weighs_gains_against_losses_and_tells_of_a_missed_objective(trl):
    assert verdict_on(trl).headline == "This is the baseline. Meets every objective"
    cautious, bold = verdict_on(trl, multiplier=0.9), verdict_on(trl, multiplier=1.1)
    assert (cautious.overall, bold.overall) == ("mixed", "mixed")
    assert cautious.headline.startswith("Less risk, but less catch")
    assert bold.headline.startswith("More catch")
    assert "more risk" in bold.headline
    assert "Misses" in bold.headline
    assert hcrlab.evaluate(trl, trl.rule(multiplier=1.1)).statistics["harvest_rate_mean"].median > 0.15
    assert (cautious.missed, bold.missed) == ([], ["Fishing typically takes at most 15% a year"])


def test_the_amount_in_words_is_the_gap_between_the_two_figures_shown(trl):
    change = verdict_on(trl, multiplier=1.01).changes["catch_mean"]
    assert change.words == f"{int(change.value) - int(change.baseline)} t more"


def test_a_sector_gets_its_share_of_the_catch_and_of_the_first_tac(trl):
    whole, own = (verdict_on(trl, multiplier=1.01, sector=sector).changes for sector in (None, "tib"))
    for key in ("catch_mean", "tac_first"):
        assert own[key].difference == pytest.approx(
            trl.definition.fleets["tib"].share * whole[key].difference, rel=0.02
        )
    with pytest.raises(InputError, match=r"sector.*tib"):
        verdict_on(trl, sector="tibb")


def test_no_fishing_has_no_swings_and_is_never_better(trl):
    found = hcrlab.evaluate(trl, "no-fishing").against()
    assert (found.overall, found.changes["aav"].direction, found.changes["aav"].value) == ("mixed", "same", "–")


def test_the_headline_risk_is_the_objectives_unless_the_fishery_names_another(trl):
    assert verdict_on(trl).risk == "risk_limit_years"
    named = verdict_on(edited(trl, {"management.headline_risk": "risk_limit_ever"}))
    assert named.risk == "risk_limit_ever"
    assert [key for key in named.changes if key.startswith("risk_")] == ["risk_limit_ever"]
    with pytest.raises(InputError, match="aav is not a risk"):
        verdict_on(edited(trl, {"management.headline_risk": "aav"}))


def test_a_risk_that_is_multiplied_says_by_how_much():
    change = verdict_on(hcrlab.load("hake"), multiplier=1.02).changes["risk_limit_years"]
    assert change.words == f"{float(change.value) / float(change.baseline):.0f} times as often"


def test_a_loss_in_a_few_futures_that_leaves_the_median_alone_is_said_to_be_on_average(trl):
    changes = hcrlab.evaluate(trl, "rhcr7-trigger").against(sector="tvh").changes
    first = changes["tac_first"]
    assert (first.value, first.words, first.on_average) == (first.baseline, "less on average", True)
    assert not changes["catch_mean"].on_average


def test_a_change_in_a_bad_year_that_rounding_hides_is_marked_as_not_shown(trl):
    now, before = (hcrlab.evaluate(trl, replicates=2).statistics for _ in range(2))
    scatter = np.array([-20.0, 20.0])  # so that each figure is good only to tens, though their difference is exact
    now.bad_year, before.bad_year = (lambda _: BadYear(304, 304 + scatter)), (lambda _: BadYear(296, 296 + scatter))
    change = bad_year_change(now, before, None)
    assert (change.value, change.baseline, change.direction, change.on_average) == ("300", "300", "better", True)
