"""Requests that several tests of the API make."""

from tests.services import wait_for
from tests.support import work_through

API = "/api/v1"
FUTURES = {"fishery": "trl", "replicates": 20}
CAUTIOUS = {"rule": "rhcr7", "set": {"multiplier": 0.9}}
JOBS = "/api/v1/jobs"


def tune(client, **body):
    return client.post(f"{API}/evaluate", json=FUTURES | {"figures": [], "against": {}} | body).json()


def job_of(client, *rules, **futures):
    job = client.post(f"{API}/jobs", json=FUTURES | futures | {"rules": rules}).json()["id"]
    while client.get(f"{API}/jobs/{job}").json()["status"] in ("queued", "running"):
        work_through(client.app.state.store)
    return f"{API}/jobs/{job}"


def finished(client, answer):
    assert answer.status_code == 202, answer.text
    path = f"{JOBS}/{answer.json()['id']}"
    work_through(client.app.state.store)  # sooner than the runner's own process can start
    wait_for(lambda: client.get(path).json()["status"] == "done", "the job")
    return path


def submit(client, **body):
    return finished(client, client.post(JOBS, json={"fishery": "trl", "replicates": 30} | body))


def put_objectives(client, *objectives, revision=0):
    return client.put(f"{API}/fisheries/trl/objectives", json={"revision": revision, "objectives": objectives})


def compare(client, **body):
    return client.post("/api/v1/compare", json={"fishery": "trl"} | body).raise_for_status().json()
