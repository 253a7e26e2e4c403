from itertools import combinations

import numpy as np
import pytest

from hcrlab.engine.loop import project
from hcrlab.engine.scenario import scenario_for
from hcrlab.engine.spec import SimulationSpec
from hcrlab.fishery.definition import Objective
from hcrlab.performance.scores import Scores
from hcrlab.tuning import compromise
from hcrlab.tuning.compromise import find_compromises, sector_weights

RISK = "risk_limit_years"
SAFE = Objective(label="Safe", statistic=RISK, at_most=0.1)
WEIGHTS = {"Fishers": {"catch_mean": 1}, "Others": {RISK: 0.3, "aav": 0.7}}


@pytest.fixture(scope="module")
def futures(trl):
    return SimulationSpec.of(trl, replicates=25, seed=3)


def constant(futures, tac):
    return futures.fishery.candidate("constant", {"tac": tac})


def search(futures, *tacs, objectives=(SAFE,), weights=WEIGHTS, **more):
    board = [constant(futures, tac) for tac in tacs]
    return find_compromises(futures, objectives, futures.fishery.rule(), board, weights, **more)


def each_future(futures, rule):
    scores = Scores.of(project(scenario_for(futures), rule))
    return {key: scores.per_future(key) for key in ("catch_mean", RISK, "aav")}


def by_hand(own, base):
    """Each sector's gain, as docs/choosing.md has it, for models of equal weight."""
    gains = {}
    for key, sign, size in (("catch_mean", 1, 0.02 * base["catch_mean"].mean()), (RISK, -1, 0.002), ("aav", -1, 0.01)):
        gap = sign * (own[key] - base[key])
        error = np.sqrt(gap.var(axis=1, ddof=1).mean() / gap.size)
        gains[key] = gap.mean() / size * (gap.mean() < -size or gap.mean() > max(size, 2 * error))
    return {"Fishers": gains["catch_mean"], "Others": 0.3 * gains[RISK] + 0.7 * gains["aav"]}


@pytest.mark.parametrize("most_risk", [0.1, 0.012])
def test_the_search_finds_what_a_scan_of_every_constant_catch_does(futures, most_risk):
    base = each_future(futures, futures.fishery.rule())
    scan = {tac: each_future(futures, constant(futures, tac).rule) for tac in range(300, 1100, 4)}
    worst = {tac: min(by_hand(own, base).values()) for tac, own in scan.items() if own[RISK].mean() <= most_risk}
    found = search(futures, 500, 1000, objectives=[Objective(label="Safe", statistic=RISK, at_most=most_risk)])
    assert min(found.offers[0].gains.values()) == pytest.approx(
        max(worst.values()), abs=0.5
    )  # half a meaningful change
    for offer in found.offers:
        own = each_future(futures, offer.rule)
        assert offer.gains == pytest.approx(by_hand(own, base), abs=1e-4)
        assert own[RISK].mean() <= most_risk
    for earlier, later in combinations(found.offers, 2):
        assert any(later.gains[sector] > earlier.gains[sector] for sector in WEIGHTS)


def test_offers_differ_and_a_ruinous_proposal_changes_none_of_them(futures):
    offers = [(own.rule.tac, own.gains) for own in search(futures, 500).offers]
    assert [(own.rule.tac, own.gains) for own in search(futures, 500, 5000).offers] == offers
    tacs = sorted([500, *(tac for tac, _ in offers)])
    assert len(tacs) == 4
    assert min(np.divide(tacs[1:], tacs[:-1])) > 1.02


def test_what_is_only_a_little_better_than_the_board_is_not_offered(futures):
    only_catch = {"weights": {"Fishers": {"catch_mean": 1}}}
    only_catch["objectives"] = [Objective(label="Small", statistic="tac_first", at_most=600)]
    near = search(futures, 592, **only_catch)
    assert (near.offers, near.to_beat.rule.tac) == ([], 592)
    assert 570 * 1.02 < search(futures, 570, **only_catch).offers[0].rule.tac <= 600


def test_a_single_future_shows_no_gain(trl):
    alone = SimulationSpec.of(trl, oms=list(trl.models)[:1], replicates=1)
    found = search(alone, 500, objectives=[], weights={"Fishers": {"catch_mean": 1}})
    assert (found.offers, found.tried > 20) == ([], True)


def test_each_person_counts_alike_in_a_sector_and_those_with_no_priorities_not_at_all():
    people = [{"aav": 100, RISK: 0}, {"aav": 5, "catch_mean": 15}, {}, {"aav": 0}]
    assert sector_weights(people) == {"aav": 0.625, "catch_mean": 0.375}


def test_the_chair_adds_compromises_and_is_told_what_the_search_lacked(shared, monkeypatch):
    chair, body = shared.manager, {"fishery": "trl", "title": "RAG", "replicates": 10, "sectors": ["A", "B", "C"]}
    chair.post("/meetings", json=body | {"shortlist": [{"rule": "constant", "set": {"tac": 500}}]})
    code = chair.get("/meetings/1").json()["code"]

    def ask():
        return chair.post("/meetings/1/compromise").raise_for_status().json()

    first, second = shared.guest(code, "One", "A"), shared.guest(code, "Two", "B")
    assert (ask()["added"], ask()["message"].split(".")[0]) == ([], "No one has given priorities yet")
    first.put("/meetings/1/priorities", json={"weights": {"catch_mean": 50}})
    second.put("/meetings/1/priorities", json={"weights": {"aav": 50}})
    assert first.post("/meetings/1/compromise").status_code == 403
    found = ask()
    assert "No priorities came from C," in found["message"]
    added = [own for own in first.get("/meetings/1").json()["proposals"] if own["id"] in found["added"]]
    assert [own["name"] for own in added] == [f"Compromise {n + 1}" for n in range(len(found["added"]))] != []
    assert all(objective["met"] for own in added for objective in own["objectives"])

    monkeypatch.setattr(compromise, "LONGEST", 0)
    again = ask()
    assert again["added"] == []
    assert "that meets the objectives is Compromise 1." in again["message"]
    assert "ran out of time" in again["message"]
    revision = chair.get("/fisheries/trl/objectives").json()["revision"]
    impossible = {"label": "Huge", "statistic": "catch_mean", "at_least": 1e6}
    chair.put("/fisheries/trl/objectives", json={"revision": revision, "objectives": [impossible]}).raise_for_status()
    assert "None of them meets the objectives." in ask()["message"]
    chair.put("/meetings/1/open", json={"open": False})
    assert chair.post("/meetings/1/compromise").json()["problem"] == "the meeting has ended"


def test_a_family_that_fits_a_model_is_named_and_not_searched(futures, monkeypatch):
    monkeypatch.setattr(type(constant(futures, 500).rule), "slow", True)
    found = search(futures, 500)
    assert (found.tried, [own.family for own in found.too_slow]) == (0, ["constant"])
