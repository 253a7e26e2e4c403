from contextlib import ExitStack

import pytest

from hcrlab.engine.spec import SimulationSpec
from hcrlab.tuning import search
from hcrlab.tuning.explore import explore
from hcrlab.tuning.plan import SearchPlan
from hcrlab.tuning.problem import SearchProblem
from tests.jobs.remote import call, state
from tests.services import wait_for, worker
from tests.support import serving

PLAN = {"goal": "best", "vary": [{"key": "multiplier"}], "candidates": 30}


@pytest.mark.parametrize("runner", ["laptop", "cluster"])
def test_a_search_is_cancelled_keeping_its_points_and_the_next_gives_the_direct_answer(request, tmp_path, trl, runner):
    environment = request.getfixturevalue(runner)
    with serving(tmp_path, **environment) as server, ExitStack() as stack:
        if runner == "cluster":
            stack.enter_context(worker(environment))

        def start(plan):
            return call(server, "POST", "/searches", json={"fishery": "trl", "replicates": 20, "search": plan}).json()[
                "id"
            ]

        def found(job):
            return call(server, "GET", f"/searches/{job}").json()

        long = start(PLAN | {"candidates": 20_000})
        wait_for(lambda: found(long)["tried"], "the first points")
        assert call(server, "POST", f"/jobs/{long}/cancel").is_success
        short = start(PLAN)
        outcome = wait_for(lambda: found(short)["outcome"], "the outcome")
        assert (state(server, long)["status"], found(long)["outcome"]) == ("cancelled", None)
        assert 0 < found(long)["tried"] < 20_000

    futures = SimulationSpec.of(trl, replicates=20)
    problem = SearchProblem(futures, trl.rule(), SearchPlan(**PLAN, risk="risk_limit_years"), trl.definition.objectives)
    assert outcome == search.finish(problem, explore(problem, range(30))).model_dump()
