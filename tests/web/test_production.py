"""A fishery of only catches and an index, through the API."""

import pytest

from hcrlab.exports import FORMATS
from hcrlab.figures import FIGURES, compare
from hcrlab.store import library
from tests.support import work_through
from tests.uploads import CURVES, TABLE, as_guessed, upload
from tests.web.calls import API, job_of

MINE = f"{API}/fisheries/mine"


def create(client, **form):
    files = as_guessed(client, [upload("a.csv", TABLE)])
    return client.post(f"{API}/fisheries", json={"form": {"title": "Mine"} | form, "files": files})


def fit(client, store):
    client.post(f"{MINE}/fits", json={}).raise_for_status()
    work_through(store)


def test_with_no_biology_it_is_fitted_tuned_run_and_exported(client, store):
    client.app.state.runner.close()
    create(client, last_age=12).raise_for_status()
    fit(client, store)
    assert list(client.get(f"{MINE}/models/OM1").json()["figures"]) == ["history", "productivity"]
    diagnostics = client.get(f"{MINE}/diagnostics/OM1").json()
    assert [figure["name"] for figure in diagnostics["figures"]] == ["indices", "index_residuals", "future_data"]
    assert "90% from" in diagnostics["derived"][0][1]
    body = {"fishery": "mine", "replicates": 10}
    for rule in client.get(MINE).json()["presets"]:
        client.post(f"{API}/evaluate", json=body | {"rule": rule["name"], "figures": []}).raise_for_status()
    live = client.post(
        f"{API}/evaluate", json=body | {"figures": list(FIGURES), "against": {}, "language": "es"}
    ).json()
    assert set(live["figures"]) == set(FIGURES)
    job = job_of(client, {"rule": "follow-level"}, {"rule": "40-10"}, **body)
    compared = {"fishery": "mine", "job": int(job.rpartition("/")[2]), "figures": list(compare.FIGURES)}
    client.post(f"{API}/compare", json=compared).raise_for_status()
    assert {client.get(f"{job}/table.{name}").status_code for name in FORMATS} == {200}


def test_another_shape_keeps_the_prior_on_the_harvest_rate_at_msy(client, store):
    create(client, growth="medium")
    change = {"kind": "uncertainties", "levels": {"shape": [1, 2]}, "crossed": True}
    client.post(f"{MINE}/versions", json={"version": 1, "change": change}).raise_for_status()
    models = library.load(store, "mine").stated.values()
    priors = [(m.production.shape, m.fit.parameters["production.growth_rate"].prior_mean) for m in models]
    assert priors == [(2, 0.4), (1, 0.2)]


@pytest.mark.parametrize(
    ("form", "said"),
    [
        (
            {"model": "production", "natural_mortality": 0.2},
            "natural_mortality: a surplus-production model has no ages",
        ),
        (CURVES | {"growth": "slow"}, "growth: an age-structured model has no use for this"),
    ],
)
def test_an_answer_that_the_model_would_pass_over_is_refused(client, form, said):
    assert said in create(client, **form).json()["detail"]
