"""One job, sent to a real server, and the numbers that it must come to."""

from http.cookiejar import DefaultCookiePolicy

import httpx2

import hcrlab
from tests.services import wait_for

REPLICATES = 90
RULES = [{"rule": "rhcr7"}, {"rule": "gated"}, {"rule": "preseas-0-1-slope"}]
# A new client for each call would load the certificates again. It keeps no cookie, and no connection to a server.
CLIENT = httpx2.Client(timeout=30, trust_env=False, limits=httpx2.Limits(max_keepalive_connections=0))
CLIENT.cookies.jar.set_policy(DefaultCookiePolicy(allowed_domains=[]))


def call(server, method, path, **options):
    return CLIENT.request(
        method,
        f"{server.url}/api/v1{path}",
        headers=getattr(server, "headers", None),
        **options,
    )


def submit(server, rules=RULES):
    answer = call(server, "POST", "/jobs", json={"fishery": "trl", "rules": rules, "replicates": REPLICATES, "seed": 3})
    assert answer.status_code == 202, answer.text
    return answer.json()["id"]


def state(server, job):
    return call(server, "GET", f"/jobs/{job}").json()


def results(server, job):
    """Waits three minutes at most, since a job that kills its workers starts many."""
    wait_for(lambda: state(server, job).get("status") in ("done", "failed"), f"job {job}", seconds=180)
    return call(server, "GET", f"/jobs/{job}/results").json()["rules"]


def live(name):
    result = hcrlab.evaluate("trl", "regression" if name == "gated" else name, replicates=REPLICATES, seed=3)
    return result.statistics.plain()


def assert_undisturbed(server, job):
    """Every summary equals the live one to the last bit."""
    for asked, found in zip(RULES, results(server, job), strict=True):
        expected = live(asked["rule"])
        assert {part: found[part] for part in expected} == expected
    assert state(server, job)["progress"] == 1
