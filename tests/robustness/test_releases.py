"""What each release wrote, opened by this one. The expected values are what that release read back."""

import json
import shutil

import pytest

import hcrlab
from hcrlab.loading.files import read_rule
from hcrlab.store import library
from hcrlab.version import __version__
from scripts.release_fixtures import FUTURES, TRIED
from tests.databases import RELEASES, contents, signed_in
from tests.support import work_through


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path):
    return shutil.copytree(request.param, tmp_path / "data")


def answers(release):
    return json.loads((release / "answers.json").read_text())


def assert_holds(found, recorded, where):
    """A later release may say more, but nothing else."""
    if isinstance(recorded, dict):
        for key, own in recorded.items():
            assert_holds(found[key], own, f"{where}.{key}")
    elif isinstance(recorded, list):
        assert len(found) == len(recorded), where
        for number, pair in enumerate(zip(found, recorded, strict=True)):
            assert_holds(*pair, f"{where}.{number}")
    else:  # a few are worked out again, perhaps on another processor
        assert found == (pytest.approx(recorded, rel=1e-9) if isinstance(recorded, float) else recorded), where


def test_this_release_has_fixtures_with_something_in_every_table(database):
    assert RELEASES[-1].name == f"release-{__version__.rpartition('.')[0]}"
    assert [name for name, rows in contents(database).items() if not rows] == []


def test_everything_in_a_releases_database_comes_back_whole(release):
    with signed_in(release / "hcrlab.sqlite") as client:
        for path, recorded in answers(release).items():
            assert_holds(client.get(path).json(), recorded, path)
        assert "Recorded advice for example" in client.get("/changes").text
        assert "A poor survey" in client.get("/fisheries/example/advice/1/paper.html").text
        assert "It meets the objective." in client.get("/meetings/1/table.html").text
        brief = client.get("/meetings/1/table.brief.html").text
        ticks = client.get("/jobs/2").json()["version"] == "0.1.0"  # which had no other vote
        assert ("Who could accept it" in brief, "(baseline)" in brief, "The votes" in brief) == (ticks, True, not ticks)
        assert "each sector" in client.get("/jobs/2/table.brief.html").text
        assert client.get("/jobs/2/table.flr.csv").text.count("catch_mean") == 2 * 2 * 6  # rules, models, replicates
        compared = client.post("/compare", json={"fishery": "example", "job": 2, "figures": ["worms"]})
        assert compared.json()["figures"]["worms"]["data"]
        against = {"fishery": "example", "job": 2, "against": {"rule": "constant", "set": {"tac": 123}}}
        scorecard = client.post("/compare", json=against | {"figures": ["parallel", "worms"]}).json()["scorecard"]
        assert scorecard["baseline"]["number"] == 2
        assert all(line["card"]["verdict"]["changes"] for line in scorecard["ranked"] + scorecard["folded"])
        current = client.get("/jobs/2").json()["version"] == __version__
        assert any("earlier version" in note for note in scorecard["notes"]) != current
        grid = client.post("/compare/robustness", json=against).json()
        assert grid["models"]
        assert len(grid["what_ifs"]) == 6


@pytest.mark.parametrize("release", RELEASES[1:], ids=lambda folder: folder.name, indirect=True)
def test_a_releases_imported_and_production_fisheries_give_its_numbers(release):
    with signed_in(release / "hcrlab.sqlite") as client:
        for name, recorded in json.loads((release / "evaluations.json").read_text()).items():
            asked = {"fishery": name, "rule": TRIED[name], "replicates": 6, "years": 8, "figures": []}
            assert_holds(client.post("/evaluate", json=asked).json()["statistics"], recorded, name)


def test_a_releases_half_done_job_goes_on_or_can_be_run_again(release):
    with signed_in(release / "hcrlab.sqlite") as client:
        work_through(client.app.state.store)
        state = client.get("/jobs/4").json()
        assert state["status"] == ("done" if state["version"] == __version__ else "failed")
        again = client.post("/jobs/4/rerun").json()["id"]
        work_through(client.app.state.store)
        recorded = answers(release)["/jobs/2/results"]["rules"][0]["statistics"]
        for job in [again] + [4] * (state["status"] == "done"):
            assert_holds(client.get(f"/jobs/{job}/results").json()["rules"][0]["statistics"], recorded, job)


def test_a_releases_fishery_and_rule_files_give_its_numbers(release, store):
    fishery, recorded = hcrlab.load(release / "fishery.zip"), answers(release)
    rule = read_rule(release / "rule.json", fishery)
    result = hcrlab.evaluate(fishery, rule.rule, **{key: own for key, own in FUTURES.items() if key != "fishery"})
    assert_holds(result.statistics.plain()["statistics"], recorded["/jobs/2/results"]["rules"][0]["statistics"], "")
    assert (rule.name, [own.label for own in fishery.definition.objectives]) == (
        "Cautious ≤ 900 t",
        ["Steady at first"],
    )
    assert library.save(store, fishery, "Uploaded", 0) == 1


def test_a_releases_database_can_be_restored_and_is_only_read(release, cli, tmp_path, monkeypatch):
    old = release / "hcrlab.sqlite"
    before = old.read_bytes()
    monkeypatch.setenv("HCRLAB_DATA_DIR", str(tmp_path / "new"))
    assert cli("restore", old) == (0, "")
    restored = contents(tmp_path / "new" / "hcrlab.sqlite")
    kept = {name: len(rows) for name, rows in contents(old).items() if name not in ("workers", "sqlite_sequence")}
    assert ({name: len(restored[name]) for name in kept}, old.read_bytes()) == (kept, before)


def test_the_rule_that_a_release_named_as_adopted_is_the_baseline(release):
    with signed_in(release / "hcrlab.sqlite") as client:
        labels = {rule["name"]: rule["label"] for rule in client.get("/fisheries/example/rules").json()}
        assert labels[client.get("/fisheries/example").json()["baseline"]].startswith("Adopted:")
