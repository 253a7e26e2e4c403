"""Fits from the form's tables. Each test imitates, with made-up numbers, a fault that a real stock showed."""

import re
import tomllib

import numpy as np
import pytest

import hcrlab
from hcrlab import Fishery, InputError
from hcrlab.building.form import Form
from hcrlab.building.new import new_fishery
from hcrlab.bundled.example import example_files, example_form, example_history
from hcrlab.cautions import cautions
from hcrlab.fishery.definition import merged
from hcrlab.fishery.estimates import FitProblem, with_values
from hcrlab.fitting.diagnostics import doubts
from hcrlab.fitting.labels import parameter_label
from hcrlab.fitting.likelihood import Likelihood, LikelihoodTerm
from hcrlab.fitting.next_step import next_step
from hcrlab.fitting.optimize import minimise
from hcrlab.fitting.profile import profile
from hcrlab.fitting.replay import HistoryReplay
from hcrlab.fitting.report import derived_values, fit_report
from hcrlab.loading.files import read_files
from scripts.guessed import in_guessed_roles
from tests.science.fit_cases import K
from tests.support import edited

BIOLOGY = {
    "last_age": 12, "natural_mortality": 0.25, "asymptotic_length": 60, "growth_rate": 0.25, "mass_coefficient": 0.01,
    "maturity_50": 3, "maturity_95": 4, "selectivity_50": 3, "selectivity_95": 4,
}  # fmt: skip
# Catches, and then catch rates, from 2001.
DECLINING = (
    [150, 214, 279, 343, 407, 471, 536, 600, 600, 580, 560, 540, 520, 500, 480, 460, 440, 420, 400, 380],
    [1.072, 1.14, 0.989, 0.676, 0.986, 0.836, 0.629, 0.711, 0.611, 0.544, 0.47, 0.481, 0.348, 0.368, 0.33, 0.395,
     0.345, 0.319, 0.289, 0.324],
)  # fmt: skip
MINED = (
    [1500, 1800, 1400, 600, 500, 900, 150, 120, 120, 120, 100, 100, 100, 100, 80, 80, 80, 60, 60, 60],
    [1, 0.658, 0.365, 0.233, 0.214, 0.066, 0.06, 0.089, 0.118, 0.145, 0.423, 0.474, 0.523, 0.572, 0.622, 0.672, 0.718,
     0.763, 0.805, 0.843],
)  # fmt: skip
UNFISHED_YET = ([0] * 19 + [5], [*DECLINING[1][:19], ""])


def entered(series, biology=BIOLOGY, **form):
    rows = (",".join(map(str, row)) for row in zip(range(2001, 2100), *series, strict=False))
    text = "\n".join([",".join(["year", "catch", "cpue"][: len(series) + 1]), *rows])
    return new_fishery("mine", Form(title="Mine", **biology | form), [in_guessed_roles("history.csv", text.encode())])


def said(fishery):
    return " ".join(cautions(fishery))


def depletion(fishery):
    return derived_values(fishery, "OM1")["stock"]["depletion"]


@pytest.mark.parametrize("status", [0.9, 0.7])
def test_a_status_that_fights_the_index_is_said_to_beside_every_result(status):
    alone, fitted = depletion(hcrlab.fit(entered(DECLINING))), hcrlab.fit(entered(DECLINING, status=status))
    expected = f"{status:.0%} of unfished, conflicts with the indices, which alone put the stock at about {alone:.0%}"
    assert expected in said(fitted)
    assert expected in doubts(fitted, "OM1")[0]


@pytest.mark.parametrize(
    ("series", "status"),
    [(DECLINING, 0.35), (DECLINING[:1], 0.9), ((DECLINING[0], [1, 0.7, 1.3, 0.8] + [""] * 16), 0.7)],
)
def test_a_status_that_no_index_contradicts_brings_no_warning(series, status):
    fitted = hcrlab.fit(entered(series, status=status))
    assert fitted.fits["OM1"].converged
    assert "conflicts" not in said(fitted)


def test_a_pinned_biomass_that_fights_the_index_is_said_to():
    pin = {"quantity": "spawning_biomass", "year": 2020, "value": 20_000, "cv": 0.1}
    fitted = hcrlab.fit(edited(entered(DECLINING), {"fit.pins": {"acoustic": pin}}))
    assert 'The pin "acoustic", at 20,000, conflicts with the other data' in said(fitted)
    source = {"what": "The survey", "status": "published", "source": "A made-up report", "keys": ["fit.pins"]}
    knowingly = edited(fitted, {"inputs": [source]})
    assert ("conflicts" in said(knowingly), "conflicts" in doubts(knowingly, "OM1")[0]) == (False, True)


@pytest.mark.parametrize(
    ("form", "named"),
    [
        ({"maturity_50": 35, "maturity_95": 42}, "maturity_50: 35 is beyond the oldest age, 12"),
        ({"maturity_95": 42}, "maturity_95: 42 is beyond"),
        ({"selectivity_50": 30, "selectivity_95": 40}, "selectivity_50: 30 is beyond"),
        ({"survey_50": 20, "survey_95": 25}, "survey_50: 20 is beyond"),
        ({"age_at_zero_length": 12}, "age_at_zero_length: must be below the oldest age"),
        ({"first_age": 12}, "last_age: must be above the youngest age"),
    ],
)
def test_an_age_that_no_fish_reaches_is_refused_by_name(form, named):
    with pytest.raises(InputError, match=named):
        entered(DECLINING, **form)


def test_a_stored_fishery_that_is_caught_beyond_its_oldest_age_still_opens():
    stored = edited(entered(DECLINING, maturity_95=12), {"fleets.fishery.selectivity": {"half": 13, "width": 9}})
    assert hcrlab.fit(Fishery(**stored.document)).fits["OM1"].converged


@pytest.mark.parametrize("form", [{}, {"estimate_recruitment": True}, {"catch_timing": "continuous"}])
def test_a_best_fit_at_the_harvest_cap_is_the_smallest_stock_that_supplies_the_catches(form):
    fitted = hcrlab.fit(entered(MINED, **form))
    assert "smallest that could have supplied the catches" in said(fitted)
    assert fit_report(fitted.fits["OM1"]).estimates[0][2] == "set by the catches"
    model = fitted.models["OM1"]
    smaller = with_values(model, {K: 0.9999 * model.recruitment.unfished_spawning_biomass})
    assert HistoryReplay(fitted, model, 1).shortfall().max() < 1e-9
    assert HistoryReplay(fitted, smaller, 1).shortfall().max() > 1e-6
    assert hcrlab.evaluate(fitted, replicates=20).statistics["past_shortfall"].mean == 0


def roughened(series, seed):
    random = np.random.default_rng(seed)
    cpue = np.array(series[1]) ** random.uniform(0.5, 2) * np.exp(random.normal(0, 0.15, 20))
    return (np.array(series[0]) * np.exp(random.normal(0, 0.25, 20))).round(), cpue.round(4)


def test_a_fit_in_the_kink_that_the_cap_makes_is_usable():
    form = {"natural_mortality": 0.3, "steepness": 0.5, "catch_timing": "continuous", "estimate_recruitment": True}
    fitted = hcrlab.fit(entered(roughened(MINED, 18), **form))
    assert fitted.fits["OM1"].at_cap
    assert hcrlab.evaluate(fitted, replicates=20).statistics["past_shortfall"].mean == 0


def test_the_profile_of_a_fit_at_the_cap_does_not_send_one_to_a_stock_that_is_too_small():
    assert not profile(hcrlab.fit(entered(MINED)), "OM1").missed_best


def after_its_next_step(failed):
    """As someone would who typed the verdict's settings into fishery.toml."""
    settings = re.search(r"fishery\.toml: (.*?)\. \d+ param", fit_report(failed.fits["OM1"]).verdict)[1]
    definition = merged(failed.document["definition"], tomllib.loads(settings.replace("; ", "\n")))
    return hcrlab.fit(Fishery(**failed.document | {"definition": definition}))


TIGHT = {"fit.parameters": {K: {"low": 100, "high": 400, "log": True}}, K: 300}
STEEPNESS = {"recruitment.steepness": {"low": 0.3, "high": 1}}
IMPOSSIBLE = {"fit.pins": {"first": {"quantity": "depletion", "year": 2001, "value": 0.5}}}


@pytest.mark.parametrize(
    ("series", "form", "changes", "cause"),
    [
        (DECLINING, {}, TIGHT, FitProblem.CATCH_NOT_TAKEN),
        (
            DECLINING,
            {},
            {
                "oms.OM1.overrides": {
                    "fit": {"parameters": {K: {"high": 2000}}},
                    "recruitment": {"unfished_spawning_biomass": 1000},
                }
            },
            FitProblem.CATCH_NOT_TAKEN,
        ),
        (DECLINING, {}, {"fit.parameters": STEEPNESS, K: 500}, FitProblem.CATCH_NOT_TAKEN),
        (DECLINING, {}, IMPOSSIBLE, FitProblem.PIN_MISSED),
        (DECLINING, {}, TIGHT | IMPOSSIBLE, FitProblem.PIN_MISSED),
        (MINED, {"status": 0.05}, {}, FitProblem.PIN_MISSED),
        (MINED[:1], {"status": 0.05}, {}, FitProblem.PIN_MISSED),
        (UNFISHED_YET, {}, {}, FitProblem.UNDETERMINED),
    ],
)
def test_a_failed_fit_names_a_next_step_that_gives_a_usable_model(series, form, changes, cause):
    failed = hcrlab.fit(edited(entered(series, **form), changes))
    assert failed.fits["OM1"].failed_by(cause)
    assert hcrlab.evaluate(after_its_next_step(failed), replicates=2).statistics["past_shortfall"].mean == 0


def test_a_surplus_production_fit_that_fails_is_mended_by_the_bound_that_it_names():
    size, fishery = "production.unfished_biomass", entered(DECLINING, {})
    plan = fishery.document["definition"]["fit"]["parameters"]

    def fitted(high):
        changes = {"fit.parameters": plan | {size: {"low": 10, "high": high, "log": True}}, size: 50}
        return hcrlab.fit(edited(fishery, changes)).fits["OM1"]

    assert f"raise the upper bound of {size}" in fit_report(fitted(100)).verdict
    assert fitted(1e5).converged


@pytest.mark.parametrize(("shallow", "deep"), [(0.29, 0.5), (0.74, 0.68)])
def test_other_starts_find_a_deeper_valley_than_the_stated_one(shallow, deep):
    """A term is added with two valleys in steepness. The first case's shallow one lies against the bound."""

    class TwoValleys(Likelihood):
        def __call__(self, searched):
            value, place = super().__call__(searched), (searched[1] - deep) / (shallow - deep)
            value.parts["valleys"] = LikelihoodTerm(np.array([100 * place * (place - 1), 4 * place]))
            return value

    plan = entered(DECLINING).document["definition"]["fit"]["parameters"] | STEEPNESS
    likelihood = TwoValleys(edited(entered(DECLINING, steepness=shallow + 0.02), {"fit.parameters": plan}), "OM1")
    ends = [minimise(likelihood, lambda: None, thorough).point[1] for thorough in (False, True)]
    assert ends == pytest.approx([max(shallow, 0.3), deep], abs=0.005)


def test_when_no_change_helps_the_model_that_is_pointed_to_can_be_fitted():
    fishery = entered(UNFISHED_YET)
    failed = hcrlab.fit(fishery).fits["OM1"]
    assert "as a surplus-production model" in next_step(fishery, "OM1", failed, refit=lambda _: failed)
    assert hcrlab.fit(entered(UNFISHED_YET, {})).fits["OM1"].converged


def test_warnings_name_parameters_by_label():
    plan = entered(DECLINING).document["definition"]["fit"]["parameters"]
    bounded = plan | {"fleets.fishery.selectivity.half": {"low": 2.99, "high": 3.01}}
    fitted = hcrlab.fit(edited(entered(DECLINING), {"fit.parameters": bounded, "fleets.fishery.label": "Trawl"}))
    assert "A bound, and not the data, sets the point of 50% selectivity (Trawl)." in doubts(fitted, "OM1")
    idle = hcrlab.fit(entered(UNFISHED_YET))
    assert idle.fits["OM1"].problems == ["the data cannot tell the value of unfished spawning biomass"]


@pytest.mark.parametrize("name", ["hake", "scrl", "nightingale"])
def test_every_bundled_parameter_has_a_label_of_its_own(name):
    fishery = hcrlab.load(name)
    for fit in fishery.fits.values():
        labels = [parameter_label(fishery.definition, estimate.name) for estimate in fit.estimates]
        assert len(set(labels)) == len(labels)
        assert not [label for label in labels if re.search(r"_|\w\.\w", label)]


def test_the_examples_form_and_table_agree_with_the_example_folder():
    fitted = hcrlab.fit(new_fishery("mine", example_form(), [in_guessed_roles("history.csv", example_history())]))
    folder = read_files(example_files())
    assert fitted.definition.biology.maturity == pytest.approx(folder.definition.biology.maturity, abs=0.015)
    assert depletion(fitted) == pytest.approx(derived_values(folder, "base")["stock"]["depletion"], abs=0.05)
    assert fitted.definition.caveat.startswith("The data are simulated")
