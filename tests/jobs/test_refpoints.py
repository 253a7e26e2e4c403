from contextlib import ExitStack

import pytest

import hcrlab
from tests.jobs.remote import call, state
from tests.services import wait_for, worker
from tests.support import serving

ROUTE, ASKED = "/fisheries/trl/reference-points", {"limit": 800, "oms": ["OM1"], "replicates": 10, "years": 100}


@pytest.mark.parametrize("runner", ["laptop", "cluster"])
def test_a_simulation_is_cancelled_and_the_next_gives_the_direct_answer(request, tmp_path, trl, runner):
    environment = request.getfixturevalue(runner)
    with serving(tmp_path, **environment) as server, ExitStack() as stack:
        if runner == "cluster":
            stack.enter_context(worker(environment))
        long = call(server, "POST", ROUTE, json=ASKED | {"replicates": 500, "trigger": 900, "f_count": 200}).json()[
            "id"
        ]
        wait_for(lambda: state(server, long)["progress"], "some progress")
        assert call(server, "POST", f"/jobs/{long}/cancel").is_success
        short = call(server, "POST", ROUTE, json=ASKED).json()["id"]
        points = wait_for(lambda: call(server, "GET", f"{ROUTE}/{short}").json()["points"], "the points")
        assert call(server, "GET", f"{ROUTE}/{long}").json()["points"] is None
    assert points == hcrlab.reference_points(trl, **ASKED).model_dump(mode="json")
