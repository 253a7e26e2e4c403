"""Real indices inform a model that states no fit of its own. Every series here is made up."""

import json

import numpy as np
import pytest

import hcrlab
from hcrlab.building.models import with_uncertainties
from hcrlab.engine.scenario import build_scenario
from hcrlab.engine.spec import SimulationSpec
from hcrlab.importing.assessment import Reproduction
from hcrlab.loading.files import files_of, read_files
from tests.support import edited
from tests.uploads import AGES, YEARS, assessed_stock

FALLING = [None] * 6 + [2.5, 1.9, 1.0, 0.5, 0.25]  # 2004 to 2014
GENTLE = [None] * 6 + [1.9, 2.4, 2.0, 1.6, 1.3]


def stock(fishery, **futures):
    """ln of spawning biomass, (replicate, year), in 2015 and 2016."""
    return np.log(hcrlab.evaluate(fishery, oms="OM1", years=2, **futures).series("ssb")[0])


def test_the_fit_gives_the_posterior_that_weighting_blind_futures_gives(trl):
    """The unfitted model draws from the prior. Weighted by the likelihood of the survey, that is the posterior."""
    real, count = edited(trl, preseason1=GENTLE), 40_000
    modelled = np.log(
        build_scenario(SimulationSpec.of(trl, oms="OM1", replicates=count, years=2)).model.truth.abundance[:, 0]
    )
    residuals = np.log(GENTLE[6:])[:, None] - modelled
    weights = np.exp(-((residuals - residuals.mean(axis=0)) ** 2).sum(axis=0) / (2 * 0.38**2))
    prior = stock(trl, replicates=count)
    mean = np.average(prior, axis=0, weights=weights)
    spread = np.sqrt(np.average((prior - mean) ** 2, axis=0, weights=weights))

    fitted = stock(hcrlab.fit(real, ["OM1"]), replicates=10_000)
    assert fitted.mean(axis=0) == pytest.approx(mean, abs=0.02)
    assert fitted.std(axis=0) == pytest.approx(spread, rel=0.05)
    assert prior.mean(axis=0)[1] - mean[1] > 5 * 0.02  # so a fit that did nothing would fail above
    assert spread[1] < 0.9 * prior.std(axis=0)[1]


def test_a_survey_that_falls_by_nine_tenths_lowers_the_stock_and_is_more_than_the_model_explains(trl):
    fitted = hcrlab.fit(edited(trl, preseason1=FALLING), ["reference"])
    assert (np.exp(stock(fitted).mean(axis=0) - stock(trl).mean(axis=0)) < [0.85, 0.6]).all()
    assert "1+ survey has changed more than recruitment" in hcrlab.evaluate(fitted).warnings[0]


def test_a_survey_of_next_years_recruits_tells_the_first_projected_ones(trl):
    fitted = hcrlab.fit(edited(trl, preseason0=[None] * 6 + [1, 1, 1, 1, 0.3]), ["OM1"])
    first = [hcrlab.evaluate(own, oms="OM1", years=1).series("recruits").mean() for own in (fitted, trl)]
    assert first[0] < 0.8 * first[1]


def test_the_drawn_past_does_not_depend_on_the_number_of_replicates_and_survives_in_files(trl):
    fitted = hcrlab.fit(edited(trl, preseason1=GENTLE), ["OM1"])
    assert (stock(read_files(files_of(fitted)), replicates=3) == stock(fitted, replicates=9)[:3]).all()


def test_new_data_put_the_fit_out_of_date(trl):
    changed = edited(hcrlab.fit(edited(trl, preseason1=GENTLE), ["OM1"]), preseason1=FALLING)
    with pytest.raises(hcrlab.InputError, match="the data have changed since its fit"):
        stock(changed)


def test_check_asks_for_the_fit_and_the_caution_goes_once_it_is_made(trl, cli, tmp_path):
    for name, content in files_of(edited(trl, preseason1=GENTLE)).items():
        (tmp_path / name).write_bytes(content)
    before = json.loads(cli("check . --json").stdout)
    assert before["next"] == "hcrlab fit ."
    assert "not been fitted to the pre-season 1+ survey" in before["cautions"][0]
    assert "not been fitted to" in cli("run . --replicates 2").stdout.replace("\n", " ").replace("  ", " ")
    assert "recruitment.residuals.values.lobster.2014" in cli("fit . --diagnose").stdout
    after = cli("check .").stdout
    assert "No fit is needed" in after
    assert "not been fitted" not in after


def test_values_from_before_the_model_starts_bring_a_caution(trl):
    early = edited(trl, preseason1=[None, 3.0, *GENTLE[2:]])
    assert any("starts in 2010, so it is not fitted to earlier" in said for said in hcrlab.evaluate(early).warnings)


def test_an_index_with_no_weight_in_a_fit_brings_a_caution(trl):
    plan = {"parameters": {"start.depletion": {"low": 0.3, "high": 1.2}}, "indices": {"cpue_tib": {"weight": 0}}}
    fitted = hcrlab.fit(edited(trl, {"fit": plan}, preseason1=GENTLE, cpue_tib=GENTLE), ["OM1"])
    assert any("not been fitted to the TIB catch rate," in said for said in hcrlab.evaluate(fitted, oms="OM1").warnings)


def assessed_fishery():
    sheets, _, catches, _ = assessed_stock()
    names = {"numbers": "Numbers", "natural_mortality": "M", "mass": "Mass", "maturity": "Maturity", "selectivity": "F"}
    tables = {key: [row[1:] for row in sheets[name][1:]] for key, name in names.items()}
    selectivity = {"at_age": tables["selectivity"][-1]}
    definition = {
        "format": 1, "name": "assessed", "title": "", "oms": {"base": {"label": ""}}, "assessment": tables,
        "population": {"first_age": AGES[0], "last_age": AGES[-1]},
        "biology": {key: tables[key][-1] for key in ("natural_mortality", "mass", "maturity")},
        "recruitment": {"unfished_spawning_biomass": 40_000, "steepness": 0.9, "lag": 1, "sigma": 0.5},
        "start": {"year": YEARS[0]},
        "fleets": {"all": {"label": "", "share": 1, "timing": "continuous", "selectivity": selectivity}},
        "management": {"agreed_tacs": [1000], "reference_year": YEARS[0], "default_rule": "constant"},
        "reference_points": {"limit": 0.1},
    }  # fmt: skip
    return hcrlab.Fishery(definition, {"year": list(YEARS), "catch_all": catches})


def test_an_assessments_table_is_reproduced_at_every_steepness_with_an_unfished_stock_of_its_own():
    fishery = with_uncertainties(assessed_fishery(), {"steepness": [0.6, 0.9]}, crossed=True)
    for om in fishery.models:
        assert Reproduction.of(fishery, om).ours == pytest.approx(assessed_stock()[1])
    assert len({model.recruitment.unfished_spawning_biomass for model in fishery.models.values()}) == 2
    with pytest.raises(hcrlab.InputError, match="no sensible unfished stock"):
        with_uncertainties(fishery, {"steepness": [0.25]}, crossed=True)


def test_an_assessment_answers_for_its_own_years_and_a_fit_for_later_ones():
    base = assessed_fishery()
    index = {"indices.young": {"label": "young", "survey": "young", "sigma": 0.1, "measures": "numbers"}}
    index["indices.young"]["selectivity"] = {"at_age": [1] + [0] * (len(base.definition.population.ages) - 1)}
    years = len(base.history.years)
    covered = edited(base, index, young=[1.0] * years)
    assert not any("not been fitted" in said for said in hcrlab.evaluate(covered, replicates=2).warnings)

    longer = {name: [*values, values[-1] + (name == "year")] for name, values in covered.document["history"].items()}
    later = edited(covered, **longer | {"young": [1.0] * years + [0.3]})
    assert any("not been fitted to the young" in said for said in hcrlab.evaluate(later, replicates=2).warnings)
    fitted, blind = (hcrlab.evaluate(own, years=1).series("exploitable").mean() for own in (hcrlab.fit(later), later))
    assert fitted < 0.95 * blind
