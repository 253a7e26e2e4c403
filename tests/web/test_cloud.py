import time

import pytest

import hcrlab
from hcrlab.api.cloud_maker import CloudMaker
from hcrlab.engine.spec import SimulationSpec
from hcrlab.loading.archive import to_archive
from hcrlab.tuning import cloud as clouds
from tests.support import edited
from tests.uploads import upload

FEW = {"fishery": "trl", "replicates": 20}
FAMILY = hcrlab.load("trl").rule().family


def finished(ask):
    for _ in range(1200):
        if (answer := ask()) and answer["done"]:
            return answer
        time.sleep(0.05)
    pytest.fail("The cloud was never finished")


def cloud_of(client, path="/api/v1/cloud", **body):
    return finished(lambda: client.post(path, json=FEW | {"family": FAMILY} | body).raise_for_status().json())


def trade_off(client, **body):
    asked = FEW | {"cloud": True, "figures": ["tradeoff"], "against": {}} | body
    return client.post("/api/v1/evaluate", json=asked).json()["figures"]["tradeoff"]


def test_the_lobsters_weights_mostly_change_steadiness_and_its_multiplier_does_not(client):
    effects = cloud_of(client, replicates=200)["effects"]
    assert effects["weights"] == "Mostly changes steadiness."
    assert "catch" in effects["amount"]


def test_each_dot_is_what_its_settings_give_and_those_that_miss_are_drawn_apart(client):
    cloud = cloud_of(client)
    assert clouds.FEWEST_POINTS < len(cloud["points"]) <= clouds.MAX_POINTS
    for meets in (True, False):
        point = next(own for own in cloud["points"] if own["meets"] == meets)
        found = client.post("/api/v1/evaluate", json=FEW | {"rule": cloud["rule"], "set": point["parameters"]}).json()
        assert found["statistics"]["catch_mean"]["median"] == pytest.approx(point["catch_mean"])
        assert all(own["met"] for own in found["objectives"]) == meets
    missing, meeting, *_ = trade_off(client)["data"]
    assert len(meeting["x"]) == sum(own["meets"] for own in cloud["points"])
    assert (missing["marker"].get("symbol"), meeting["marker"].get("symbol")) == ("x", None)


def test_the_axes_and_the_colours_fit_the_cloud_and_hold_still_as_a_slider_moves(client):
    catches = [own["catch_mean"] for own in cloud_of(client)["points"]]
    first, second = (trade_off(client, set={"multiplier": own})["layout"] for own in (0.99, 1.01))
    assert [first[key] for key in ("xaxis", "yaxis", "coloraxis")] == [
        second[key] for key in ("xaxis", "yaxis", "coloraxis")
    ]
    low, high = first["yaxis"]["range"]
    assert low < min(catches) < max(catches) < high
    assert max(catches) - min(catches) > (high - low) / 2


def test_a_cloud_is_made_once_for_each_set_of_assumptions(client, monkeypatch):
    projected, project = [], clouds.project
    monkeypatch.setattr(clouds, "project", lambda *arguments: projected.append(1) or project(*arguments))
    first, count = cloud_of(client), len(projected)
    assert (cloud_of(client), len(projected)) == (first, count)
    assert cloud_of(client, assumptions={"survey_error": 2})["points"] != first["points"]


def test_a_cloud_stands_aside_while_a_slider_moves(trl, monkeypatch):
    monkeypatch.setattr("hcrlab.api.cloud_maker.LONGEST_WAIT", 600)
    idle, looks = [0.0], []
    maker = CloudMaker(lambda: looks.append(1) or idle[0])

    def ask():
        return maker.wanted(SimulationSpec.of(trl, replicates=20), FAMILY, [])

    finished(lambda: ask() and {"done": len(looks) > 3})
    assert (ask().effects, ask().points) == ({}, [])
    idle[0] = 60
    finished(lambda: vars(ask()))
    maker.close()
    assert ask().points


def test_a_guest_gets_the_cloud_of_their_meetings_fishery_and_of_no_other(shared, meeting):
    guest = shared.guest(meeting["code"], "A guest", "TIB")
    assert cloud_of(guest, "/cloud")["points"]
    assert guest.post("/cloud", json={"fishery": "hake", "family": "constant"}).status_code == 403


def test_a_users_own_fishery_has_a_cloud(client, trl):
    own = edited(trl, {"name": "mine", "title": "Mine"})
    client.post("/api/v1/fishery-files", json=upload("mine.zip", to_archive(own))).raise_for_status()
    assert len(cloud_of(client, fishery="mine", family="constant")["points"]) == clouds.POINTS_ON_A_LINE


def test_an_unknown_family_is_named(client):
    answer = client.post("/api/v1/cloud", json=FEW | {"family": "constnat"})
    assert (answer.status_code, "constant" in answer.json()["detail"]) == (422, True)
