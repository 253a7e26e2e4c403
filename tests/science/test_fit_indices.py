"""The indices of a fishery that is made from tables: their error, their end, their newest value and their units.

Every number is made up.
"""

import json
import math
from functools import cache

import numpy as np
import pytest
from scipy.optimize import minimize

import hcrlab
from hcrlab.advice import advise
from hcrlab.building.data import with_new_data
from hcrlab.building.form import Form
from hcrlab.building.new import new_fishery
from hcrlab.cautions import cautions
from hcrlab.engine.loop import predicted_under, project
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.errors import InputError
from hcrlab.fishery import Fishery
from hcrlab.fishery.in_words import assumptions_of
from hcrlab.fitting.index_error import extra_variance
from hcrlab.fitting.residuals import Residuals
from hcrlab.importing.uploads import Upload
from hcrlab.loading.files import files_of, read_files
from tests.uploads import upload

BY_AGE = {"last_age": 12, "natural_mortality": 0.25, "asymptotic_length": 60, "growth_rate": 0.25}
BY_AGE |= {"mass_coefficient": 0.01, "maturity_50": 3, "maturity_95": 4, "selectivity_50": 3, "selectivity_95": 4}
MODELS = {"by age": BY_AGE, "production": {"process_sigma": 0}}
YEARS = range(2001, 2021)
CATCH = (150, 214, 279, 343, 407, 471, 536, 600, 600, 580, 560, 540, 520, 500, 480, 460, 440, 420, 400, 380)
VALUES = (1072, 1140, 989, 676, 986, 836, 629, 711, 611, 544, 470, 481, 348, 368, 330, 395, 345, 319, 289, 324)
CPUE = {year: value / 1000 for year, value in zip(YEARS, VALUES, strict=True)}
NEWER = CPUE | {2021: 0.15}


def csv(**columns):
    years = sorted({year for values in columns.values() for year in values})
    rows = ([year, *(values.get(year, "NA") for values in columns.values())] for year in years)
    return "".join(",".join(map(str, row)) + "\n" for row in (["year", *columns], *rows))


def history(**columns):
    return csv(**{"catch": dict(zip(YEARS, CATCH, strict=True))} | columns)


def marked(text, **roles):
    """Each column's role is its heading, unless it is given."""
    uses = [{"key": key, "role": roles.get(key, key)} for key in text.partition("\n")[0].split(",")[1:]]
    return upload("history.csv", text) | {"tables": {"": {"shape": "by_year", "columns": uses}}}


def built(text, **form):
    return new_fishery("stock", Form(title="Stock", **form), [Upload(**marked(text))])


@cache
def fitted(text, model="by age"):
    return hcrlab.fit(built(text, **MODELS[model]))


def projected(fishery, rule=None, **futures):
    return project(scenario_for(SimulationSpec.of(fishery, replicates=200, **futures)), fishery.rule(rule))


def simulated_error(fishery, index):
    """Of the draws that are added to ln(index) in the future."""
    scenario, number = scenario_for(SimulationSpec.of(fishery, replicates=200)), list(fishery.indices).index(index)
    return float(np.median(scenario.observation[:, number].std(axis=0, ddof=1)))


def said(fishery):
    return " ".join([*cautions(fishery), *assumptions_of(fishery, "OM1")])


def until(last):
    return {year: value for year, value in CPUE.items() if year <= last}


@pytest.mark.parametrize("model", MODELS)
def test_an_index_with_a_tiny_cv_is_simulated_with_its_scatter(model):
    fishery = fitted(history(cpue=CPUE, cv=dict.fromkeys(YEARS, 0.005)), model)
    scatter = Residuals(fishery, "OM1").indices[0].residuals.std()
    assert 0.09 < 0.95 * scatter < simulated_error(fishery, "cpue") < 1.25 * scatter
    assert "is simulated with an error" not in said(fishery)


def test_cvs_that_are_all_too_small_give_the_fit_and_the_uncertainty_of_no_cvs():
    stated, plain = (fitted(history(cpue=CPUE, **cv)).fits["OM1"] for cv in ({"cv": dict.fromkeys(YEARS, 0.005)}, {}))
    assert stated.values() == pytest.approx(plain.values(), rel=1e-4)
    assert stated.estimates[0].se == pytest.approx(plain.estimates[0].se, rel=0.01)


@pytest.mark.parametrize(("first", "divisor"), [(2011, 10 - 2), (2001, 20)])
def test_the_future_error_allows_for_the_size_and_catchability_where_that_matters(first, divisor):
    fishery = fitted(history(cpue={year: CPUE[year] for year in range(first, 2021)}))
    squares = (Residuals(fishery, "OM1").indices[0].residuals ** 2).sum()
    assert fishery.models["OM1"].indices["cpue"].sigma == pytest.approx(math.sqrt(squares / divisor), rel=0.005)


def test_estimated_recruitment_does_not_make_an_index_look_exact():
    fishery = hcrlab.fit(built(history(cpue=CPUE), estimate_recruitment=True, **BY_AGE))
    residuals = Residuals(fishery, "OM1").indices[0].residuals
    assert fishery.models["OM1"].indices["cpue"].sigma > 1.1 * residuals.std(ddof=1)


def test_a_cv_above_the_scatter_stands():
    fishery = fitted(history(cpue=CPUE, cv=dict.fromkeys(YEARS, 0.4)))
    assert fishery.models["OM1"].indices["cpue"].sigma == pytest.approx(math.sqrt(math.log(1 + 0.4**2)))


def test_the_extra_variance_is_the_most_likely_one():
    stated = np.linspace(0.02, 0.3, 30) ** 2
    residuals = 2 + np.sqrt(stated + 0.2**2) * np.random.default_rng(1).normal(size=30)

    def objective(point):
        variance = stated + math.exp(point[1])
        return np.sum(np.log(variance) + (residuals - point[0]) ** 2 / variance)

    best = math.exp(minimize(objective, [2, -3]).x[1])
    assert extra_variance(residuals[:, None], stated[:, None])[0] == pytest.approx(best, rel=1e-4)


@pytest.mark.parametrize("model", MODELS)
def test_an_index_of_two_values_goes_on_with_the_usual_error(model):
    fishery = fitted(history(cpue=CPUE, survey={2019: 1, 2020: 0.96}), model)
    assert fishery.models["OM1"].indices["survey"].sigma == pytest.approx(0.3)
    assert simulated_error(fishery, "survey") == pytest.approx(0.3, rel=0.1)


def test_two_values_do_not_steer_the_fit():
    sizes = [
        fitted(history(cpue=CPUE, **survey)).fits["OM1"].estimates[0].value
        for survey in ({}, {"survey": {2012: 1, 2020: 0.9}})
    ]
    assert sizes[1] == pytest.approx(sizes[0], rel=0.005)


def test_an_error_that_is_given_stands_and_is_cautioned_if_the_data_belie_it():
    document = built(history(cpue=CPUE, cv=dict.fromkeys(YEARS, 0.02)), **BY_AGE).document
    document["definition"]["fit"]["indices"] = {"cpue": {"sigma": "given"}}
    assert "simulated with an error of 2.0%, but its data bear out no less than 11%" in said(
        hcrlab.fit(Fishery(**document))
    )


def test_a_stored_fit_that_took_two_values_as_exact_keeps_its_numbers_and_is_cautioned():
    fishery = fitted(history(cpue=CPUE, survey={2019: 1, 2020: 0.96}))
    fit = fishery.fits["OM1"]
    old = [e.model_copy(update={"value": 0.019}) if e.name == "indices.survey.sigma" else e for e in fit.estimates]
    stored = fishery.with_fits({"OM1": fit.model_copy(update={"estimates": old})})
    assert "survey is simulated with an error of 1.9%, but its data bear out no less than 30%" in said(stored)


@pytest.mark.parametrize(
    ("years", "form", "interval"),
    [
        (range(2010, 2019), {}, 1),
        (range(2010, 2018), {}, None),
        (range(2005, 2018, 3), {}, 3),
        (range(2003, 2016, 3), {}, None),
        (range(2010, 2018), {"goes_on": {"survey": True}}, 1),
        (range(2010, 2021), {"goes_on": {"survey": False}}, None),
        ([*range(2010, 2016), 2021], {}, 1),
    ],
)
def test_an_index_goes_on_at_its_interval_unless_it_is_overdue_or_the_user_says(years, form, interval):
    fishery = built(history(survey={year: NEWER[year] for year in years}, cpue=CPUE), **BY_AGE, **form)
    intervals = {name: index.interval for name, index in fishery.indices.items()}
    assert intervals == {"cpue": 1} | ({"survey": interval} if interval else {})
    assert (f"survey ended in {years[-1]}" in said(fishery)) == (not interval)
    assert "is simulated as going on" not in said(fishery)
    assert set(fishery.rule().weights) == set(intervals)


def test_only_an_index_can_be_said_to_go_on():
    with pytest.raises(InputError, match=r"goes_on.*survy"):
        built(history(survey=CPUE), goes_on={"survy": True})


@pytest.mark.parametrize("model", MODELS)
def test_an_only_index_that_has_ended_is_fitted_and_rules_rest_on_a_simulated_one(model):
    fishery = fitted(history(survey=until(2014)), model)
    assert "index survey" in fishery.fits["OM1"].components
    assert list(fishery.rule().weights) == ["simulated_survey"]
    assert "No real index goes on after 2014" in said(fishery)
    assert projected(fishery).ahead("tac")[3].std() > 0


def test_an_overdue_index_of_a_stored_fishery_is_cautioned():
    document = built(history(cpue=until(2014)), goes_on={"cpue": True}, **BY_AGE).document
    del document["definition"]["indices"]["cpue"]["ended"]
    assert "CPUE has no value since 2014, but is simulated as going on" in said(Fishery(**document))


@pytest.mark.parametrize("model", MODELS)
def test_the_first_simulated_tac_is_the_real_advice_on_a_survey_newer_than_the_catch(model):
    fishery = fitted(history(survey=CPUE | {2021: 0.3}), model)
    # The mean catch and the mean index of 2016 to 2020.
    expected = 420 * 0.3 / np.mean(VALUES[-5:]) * 1000
    tacs = projected(fishery).ahead("tac")
    assert tacs[1] == pytest.approx(expected)
    assert tacs[2].std() > 0
    advised = advise(fishery, fishery.rule(), fishery.document["history"], last_tac=380)
    assert (advised.year, advised.tac) == (2022, pytest.approx(expected))


def test_a_newer_value_is_judged_against_what_the_model_predicts():
    fishery = fitted(history(survey=NEWER))
    expected = predicted_under(fishery.rule(), fishery, 5).expected("survey", 0.9)
    assert (
        math.log(0.15) - np.log([CPUE[year] for year in YEARS[-5:]]).mean() < expected.low[0] < expected.high[0] - 0.2
    )


def test_only_the_real_values_are_known_of_the_newer_years():
    text = history(survey=CPUE | {2022: 0.25}, cpue=NEWER, tac={2021: 350, 2022: 330})
    fishery = fitted(text)
    assert fishery.definition.management.agreed_tacs == [350, 330]
    seen = projected(fishery).record.available(2022 - 2001).indices
    assert np.isnan(seen["survey"][-2]).all()
    assert seen["survey"][-1] == pytest.approx(0.25)
    assert seen["cpue"][-2] == pytest.approx(0.15)
    assert seen["cpue"][-1].std() > 0


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (history(survey=CPUE | {2024: 0.3}), "2021. Every year needs a catch"),
        (history(survey={2021: 0.3, 2022: 0.4}), "needs a value in a year with a catch"),
        (history(survey=CPUE | {2021: 0}), "is 0, which an index cannot be"),
        (history(survey=NEWER).replace("2021,NA", "2021,confidential"), "2021"),
    ],
    ids=["too far on", "no scale", "zero", "withheld"],
)
def test_what_is_not_merely_a_newer_value_is_refused(text, problem):
    with pytest.raises(InputError, match=problem):
        built(text, **BY_AGE)


def test_a_newer_value_is_saved_with_the_fishery_and_joins_the_history_with_its_catch():
    fishery = read_files(files_of(fitted(history(survey=NEWER))))
    assert (fishery.history.newer, fishery.why_unfitted("OM1")) == ({"survey": {2021: 0.15}}, None)
    catch = Upload(**marked(csv(catch={2021: 370}), catch="catch_fishery"))
    later = with_new_data(fishery, [catch], False, 360)
    assert (later.history.newer, later.history.indices["survey"][-1], later.first_projection_year) == ({}, 0.15, 2022)


def test_a_survey_can_be_added_before_its_catch_and_the_fit_still_holds():
    before, survey = fitted(history(survey=CPUE)), [Upload(**marked(csv(survey={2021: 0.15})))]
    fishery = with_new_data(before, survey, False, None)
    assert (fishery.history.newer, fishery.why_unfitted("OM1")) == ({"survey": {2021: 0.15}}, None)
    with pytest.raises(InputError, match="2021 has no catch"):
        with_new_data(before, survey, False, 300)


def test_the_advice_screen_starts_with_a_newer_value(client):
    body = {"form": {"title": "Stock", **BY_AGE}, "files": [marked(history(survey=NEWER))]}
    name = client.post("/api/v1/fisheries", json=body).json()["name"]
    held = client.get(f"/api/v1/fisheries/{name}/advice").json()["history"]
    assert {key: values[-2:] for key, values in held.items()} == {
        "year": [2020, 2021], "catch": [380, None], "tac": [None, None], "survey": [0.324, 0.15],
    }  # fmt: skip


def test_an_imported_table_gives_its_first_advice_on_the_newer_value(cli, tmp_path):
    (tmp_path / "stock.csv").write_text(history(survey=CPUE | {2021: 0.3}))
    assert "survey of 2021 is newer than the last catch" in cli("import stock.csv --process-sigma 0 --out mine").stdout
    advised = json.loads(cli("advise mine --data mine/history.csv --last-tac 380 --json").stdout)
    assert (advised["year"], advised["tac"]) == (2022, pytest.approx(420 * 300 / np.mean(VALUES[-5:])))


@pytest.mark.parametrize(
    ("scale", "changes", "level"),
    [
        (80, {}, "29"),
        (0.01, {}, "0.0037"),
        (2, {}, None),
        (80, {"slopes": "log"}, None),
        (80, {"gain": 0.1, "falling_gain": 0.05}, None),
    ],
)
def test_sbt1_warns_where_the_units_of_the_index_do_not_suit_it(scale, changes, level):
    fishery = fitted(history(cpue={year: scale * value for year, value in CPUE.items()}))
    rule = fishery.rule("sbt1", **changes)
    beside_results = hcrlab.evaluate(fishery, rule, replicates=10).warnings
    for warnings in (beside_results, advise(fishery, rule, fishery.document["history"], last_tac=380).notes):
        on_units = [warning for warning in warnings if "near 1" in warning]
        assert [f"has lately been near {level}." in warning for warning in on_units] == [True] * bool(level)


def test_sbt1_warns_of_a_simulated_index_too():
    document = built(history(), status=0.4, **BY_AGE).document
    document["definition"]["indices"]["survey"]["unfished_value"] = 500
    fishery = hcrlab.fit(Fishery(**document))
    assert any("near 1" in said for said in hcrlab.evaluate(fishery, fishery.rule("sbt1"), replicates=10).warnings)
