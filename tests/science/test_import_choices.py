"""The choices by which an import follows a study: its recruits, its residuals, its TAC and its survey's masses."""

import numpy as np
import pytest

import hcrlab
from hcrlab.errors import InputError
from tests import made_up_assessments as made_up
from tests.made_up_assessments import MASS, YEARS, N, csv, flstock, quantity, rds, sam_fit, ssb

OWN_MASS = MASS * [3, 1.5, 1.2, 0.9]
BREAK = 9000


@pytest.fixture
def imported(tmp_path):
    def from_object(source, masses=None, survey="Fleet 2", **choices):
        (tmp_path / "source.rds").write_bytes(rds(source))
        (tmp_path / "masses").write_bytes(masses or b"")
        own = {survey: tmp_path / "masses"} if masses else None
        return hcrlab.import_sources(tmp_path / "source.rds", survey_masses=own, **choices)

    return from_object


def test_a_curve_is_fitted_to_the_chosen_recruits_and_can_keep_their_smoothed_residuals(imported):
    fishery = imported(flstock(), recruit_years=(2005, 2013), break_at=BREAK, residuals="smoothed")
    logs = np.log(N[4:, 0] / np.minimum(ssb()[3:-1] / BREAK, 1))
    noise = 0.9 * min(logs.std(ddof=1), np.ptp(np.percentile(logs, [25, 75])) / 1.34) * 9**-0.2
    recruitment = fishery.definition.recruitment
    assert recruitment.residual_sample == pytest.approx(logs - logs.mean(), abs=1e-4)
    assert recruitment.sigma == pytest.approx(np.hypot(logs.std(), noise), abs=1e-4)
    assert recruitment.unfished_recruits == pytest.approx(np.exp(logs + noise**2 / 2).mean(), rel=1e-5)


def test_resampled_recruits_are_those_of_the_chosen_years(imported):
    fishery = imported(flstock(), recruitment="resampled", recruit_years=(2007, 2013))
    assert fishery.definition.recruitment.resampled_years == (2007, 2013)


def test_a_tac_of_the_whole_catch_counts_the_discards_and_leaves_the_stock_as_it_was(imported):
    landed = hcrlab.evaluate(imported(flstock(), tac=2000), replicates=1, years=1)
    fishery = imported(flstock(), tac_of="catch", tac=2000 + landed.series("discards").item())
    assert fishery.history.catch[:, 0] == pytest.approx(made_up.CATCH[:-1])
    result = hcrlab.evaluate(fishery, replicates=1, years=1)
    assert result.series("fbar").item() == pytest.approx(landed.series("fbar").item(), rel=1e-6)


@pytest.mark.parametrize("masses", [csv(OWN_MASS), rds(quantity(OWN_MASS))], ids=["a table", "an FLQuant"])
def test_a_survey_is_weighed_by_its_own_masses_in_the_past_and_in_the_future(imported, masses):
    fishery = imported(sam_fit(), masses, tac=0)
    assert fishery.history.indices["fleet_2"] == pytest.approx((made_up.SURVEY * OWN_MASS).sum(axis=1)[:-1])
    futures = hcrlab.evaluate(fishery, replicates=4000, years=1).series("expected_fleet_2")
    present = N[-1] * np.exp(-made_up.M[-1] * made_up.SURVEY_TIME + made_up.COVARIANCE[0, 0] / 2)
    assert futures.mean() == pytest.approx((made_up.CATCHABILITY * present) @ OWN_MASS[-2], rel=0.01)


def test_a_year_without_a_surveys_masses_has_their_mean_and_the_report_says_so(imported):
    fishery = imported(sam_fit(), csv(OWN_MASS[:10]), survey="fleet_2")
    assert fishery.history.indices["fleet_2"][-1] == pytest.approx(made_up.SURVEY[-2] @ OWN_MASS[:10].mean(axis=0))
    (report,) = fishery.definition.imported.oms.values()
    assert any("missing in 2 years" in note for note in report.assumed)


@pytest.mark.parametrize(
    ("choices", "said"),
    [
        ({"recruit_years": (YEARS[0], 2010)}, "recruit_years: must be in order, from 2002 to 2013"),
        ({"recruit_years": (2010, 2005)}, "recruit_years: must be in order"),
        ({"recruit_years": [2005]}, "recruit_years: give two years"),
        ({"recruit_years": (2005, 2007)}, "recruit_years: a curve needs 5 years"),
        ({"recruitment": "resampled", "residuals": "smoothed"}, "residuals: resampled recruitment"),
        ({"tac_of": "discards"}, "tac_of"),
        ({"masses": csv(OWN_MASS), "survey": "Spring"}, "survey_masses: .*Spring"),
        ({"masses": csv(OWN_MASS[:, :3], "1,2,3")}, "survey_masses: .* have no age 4"),
        ({"masses": rds(flstock())}, "masses: holds 0 FLQuants"),
    ],
)
def test_a_choice_that_cannot_be_met_is_refused_by_name(imported, choices, said):
    with pytest.raises(InputError, match=said):
        imported(sam_fit(), **choices)


def test_the_sources_own_curve_is_not_refitted_unasked(imported):
    fit = sam_fit(conf={"stockRecruitmentModelCode": 2}, pl={"rec_loga": 1.5, "rec_logb": -8})
    with pytest.raises(InputError, match="recruit_years: the source has its own curve"):
        imported(fit, recruit_years=(2005, 2012))
