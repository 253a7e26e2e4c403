"""Jobs, searches and exports from Python, with no server."""

import json
import os
import subprocess
import sys
import time

import pytest

import hcrlab
from hcrlab import cores


def test_a_run_gives_each_rule_of_a_grid_what_evaluating_it_alone_does(trl, tmp_path):
    job = hcrlab.run(trl, "rhcr7", grid={"multiplier": [0.8, 0.9]}, replicates=20)
    assert len(job.rules) == 3  # with the baseline
    for label, rule in job.rules.items():
        alone = hcrlab.evaluate(trl, rule, replicates=20)
        assert job.statistics[label]["catch_mean"] == alone.statistics["catch_mean"]
        assert job.verdicts[label].finding == alone.against().finding
    for name in ("t.json", "t.xlsx", "t.brief.html", "t.flr.csv"):
        job.write(tmp_path / name)
    assert len(json.loads((tmp_path / "t.json").read_text())["rules"]) == 3
    with pytest.raises(hcrlab.InputError, match="table format"):
        job.write(tmp_path / "t.pdf")


def test_rules_of_one_family_are_told_apart(trl):
    rules = [trl.rule("constant", tac=tac) for tac in (300, 400)]
    assert [rule.tac for rule in hcrlab.run(trl, rules, against=rules[0], replicates=2).rules.values()] == [300, 400]


def test_a_search_gives_a_rule_that_hits_its_target(trl):
    asked = {"goal": "target", "statistic": "catch_mean", "value": 650, "replicates": 20}
    found = hcrlab.search(trl, "rhcr7", vary={"multiplier": (0.8, 1.1)}, **asked)
    catch = hcrlab.evaluate(trl, found.rule, replicates=20).statistics["catch_mean"].median
    assert (found.reached, catch) == (True, pytest.approx(650, rel=1e-3))


def test_a_frontier_is_the_same_in_one_process_or_several(trl, monkeypatch):
    def front():
        return hcrlab.search(trl, vary=["multiplier", "weights"], candidates=40, replicates=10).front

    alone = front()
    monkeypatch.setattr("hcrlab.jobs.local_search.SHARE_SIZE", 4000)
    monkeypatch.setattr(cores, "WORTH_PROCESSES", 0)
    assert front() == alone
    assert [trial.risk for trial in alone] == sorted(trial.risk for trial in alone)


def test_other_processes_take_shares_and_what_fails_there_is_done_here(monkeypatch):
    monkeypatch.setattr(cores, "WORTH_PROCESSES", 0)
    monkeypatch.setattr(cores, "cores", lambda: 2)
    here, done = os.getpid(), []

    def work(share):
        if share == 8 and os.getpid() != here:
            raise OSError("only elsewhere")
        while share == 2 and 9 not in done:
            time.sleep(0.01)
        return share, os.getpid() == here

    answers = cores.spread_over_processes(work, range(10), done.append)
    assert [share for share, _ in answers] == sorted(done) == list(range(10))
    assert answers[8:] == [(8, True), (9, False)]


def test_importing_the_package_loads_no_engine_but_gives_every_name():
    code = "import sys, hcrlab; assert 'numba' not in sys.modules; hcrlab.rules.families; from hcrlab import *"
    subprocess.run([sys.executable, "-c", code], check=True)
