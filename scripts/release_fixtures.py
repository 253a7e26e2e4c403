"""Makes the files of this release that every later one must open, from the simulated example.

python -m scripts.release_fixtures tests/fixtures/release-X.Y

answers.json holds what this release read back from the database, and evaluations.json what its stored fisheries
gave. Never make an earlier release's folder again.
"""

import base64
import json
import sqlite3
import sys
import tempfile
from collections.abc import Collection
from contextlib import closing
from pathlib import Path
from typing import Any

from fastapi.testclient import TestClient

from hcrlab.api import create_app
from hcrlab.bundled.example import example_files
from hcrlab.jobs import leases
from hcrlab.jobs.worker import BatchWorker
from hcrlab.loading.archive import zipped
from hcrlab.settings import Settings
from hcrlab.store import Store, accounts, open_store

PASSWORD = "only for tests"
OWN = "/fisheries/example"
FUTURES = {"fishery": "example", "oms": ["base", "low-steepness"], "replicates": 6, "years": 8, "seed": 5}
# The parts of each answer that come from the database; none for all of it.
ASKED = {
    f"{OWN}/rules/1": (),
    "/fisheries/trl/rules/2": (),
    f"{OWN}/objectives": (),
    f"{OWN}/workings": ("versions", "history", "agreed_tacs", "factors", "why_not"),
    f"{OWN}/diagnostics/base": ("can_diagnose",),
    f"{OWN}/advice": ("kept",),
    "/jobs/2": ("name", "status", "outline", "created_at"),
    "/jobs/2/results": ("rules", "provenance"),
    "/searches/3": ("plan", "points", "outcome"),
    "/meetings/1": ("title", "code", "sectors", "people", "tally", "decisions"),
    "/meetings": (),
    "/users": (),
    "/me/tokens": (),
    "/fisheries/trl/advice": ("kept",),
    "/fisheries/trl/rules/4": (),
    "/fisheries/imported/import-report": ("assumed", "spawning_unit"),
    "/fisheries/imported/reference-points/5": ("points",),
    "/fisheries/imported/advice": ("kept",),
    "/fisheries/imported/workings": ("versions", "history"),
    "/fisheries/pooled/workings": ("versions", "history"),
}
TRIED = {"imported": "target-f", "pooled": "constant-effort"}  # stored fisheries, each with a rule to evaluate on it
ASSESSMENT = Path(__file__).resolve().parents[1] / "docs" / "simulated-assessment.zip"
MADE_UP = "year,catch (t),cpue\n" + "".join(f"{2011 + n},{200 + 20 * n},{0.93**n:.2f}\n" for n in range(8))


def fill(client: TestClient, store: Store) -> None:
    def send(path: str, body: object = None, method: str = "POST") -> Any:
        answer = client.request(method, path, json=body)
        if answer.is_error:
            sys.exit(f"{path}: {answer.text}")
        return answer.content and answer.json()

    def work(max_batches: int = 100, but: Collection[int] = ()) -> None:
        while (max_batches := max_batches - 1) >= 0 and (
            waiting := [batch for batch in leases.waiting(store, 100) if batch not in but]
        ):
            BatchWorker(store, "worker").do(waiting[0])

    accounts.add(store, "administrator", "administrator", PASSWORD)
    send("/session", {"name": "administrator", "password": PASSWORD})
    send("/users", {"name": "manager", "role": "manager", "password": PASSWORD})
    send("/me/tokens", {"name": "A script"})
    # Every job and meeting holds a copy of the estimates, so there are few of them.
    example = example_files(fitted=False)
    example["fishery.toml"] = example["fishery.toml"].replace(b"first_year = 1995", b"first_year = 2020")
    send("/fishery-files", {"name": "example.zip", "content": base64.b64encode(zipped(example)).decode()})
    workings = client.get(f"{OWN}/workings").json()
    text = workings["text"].replace("steepness = 0.75", "steepness = 0.8")
    send(f"{OWN}/versions", {"version": 1, "change": {"kind": "text", "text": text}, "note": "Steeper"})
    send(f"{OWN}/fits", {"diagnose": ["base"]})
    work()
    send(f"{OWN}/rules", {"name": "Cautious ≤ 900 t", "set": {"tac_at_average": 900, "max_decrease": None}})
    send("/fisheries/trl/rules", {"name": "Nine tenths", "rule": "rhcr7", "set": {"multiplier": 0.9}})
    objective = {"label": "Steady at first", "statistic": "aav", "at_most": 0.12, "period": [2026, 2030]}
    send(f"{OWN}/objectives", {"revision": 0, "objectives": [objective]}, "PUT")
    rules = [{"rule": "saved:1"}, {"rule": "constant", "set": {"tac": 700}}]
    send("/jobs", FUTURES | {"name": "Two rules", "rules": rules})
    plan = {"goal": "frontier", "vary": [{"key": "tac_at_average", "low": 500, "high": 1500}], "candidates": 5}
    send("/searches", FUTURES | {"search": plan})
    work()
    for number, title in enumerate(("Decided", "Still open"), 1):
        send("/meetings", FUTURES | {"title": title, "sectors": ["Trawl", "Science"], "shortlist": rules})
        code = client.get(f"/meetings/{number}").json()["code"]
        send("/seat", {"code": code, "name": "Guest", "sector": "Trawl"})
    send("/meetings/1/proposals", {"name": "Bolder", "set": {"tac_at_average": 1000}})
    send("/meetings/1/approvals/1", {"approved": True}, "PUT")
    send("/meetings/1/votes/2", {"vote": "reject"}, "PUT")
    send("/meetings/1/priorities", {"weights": {"aav": 30, "catch_mean": 70}}, "PUT")
    send("/meetings/1/decisions", {"proposal": 1, "reasons": "It meets the objective."})
    asked = {"rule": "saved:1", "data": workings["history"], "last_tac": 800}
    tac = send(f"{OWN}/advice/working", asked)["advised"]["tac"]
    send(f"{OWN}/advice", asked | {"tac": tac, "override": {"action": "cut", "share": 0.1, "reason": "A poor survey"}})
    send("/jobs", FUTURES | {"name": "Half done", "rules": rules[:1]})
    work(1)
    left = leases.waiting(store, 100)
    effort = {"base": "effort", "size_limits.tib": 90, "effort_limits.tvh": 0.5}
    send("/fisheries/trl/rules", {"name": "On effort", "rule": "index-ratio", "set": effort})
    asked = {"rule": "saved:4"}
    asked["data"] = send("/fisheries/trl/advice/draft", asked | {"example": True})["worked"]["advised"]["data"]
    limit = send("/fisheries/trl/advice/working", asked)["advised"]["effort"]
    send("/fisheries/trl/advice", asked | {"tac": None, "effort": limit})
    for title, name, content in (("Imported", "a.zip", ASSESSMENT.read_bytes()), ("Pooled", "a.csv", MADE_UP.encode())):
        files = [{"name": name, "content": base64.b64encode(content).decode()}]
        send("/imports", {"sources": [{"name": name, "files": files}], "choices": {"title": title}})
    send("/fisheries/imported/reference-points", {"limit": 8000, "replicates": 50})
    work(but=left)
    asked = {"rule": "target-f", "data": {}}
    send(
        "/fisheries/imported/advice",
        asked | {"tac": send("/fisheries/imported/advice/working", asked)["advised"]["tac"]},
    )
    leases.beat(store, "worker", None)


def main(folder: Path) -> None:
    folder.mkdir()
    tried = {}
    with tempfile.TemporaryDirectory() as data, closing(open_store(Settings(data_dir=Path(data)))) as store:
        app = create_app(store, Settings(accounts=True), warm=False)
        with TestClient(app, base_url="http://127.0.0.1/api/v1") as client:
            app.state.runner.close()
            fill(client, store)
            (folder / "fishery.zip").write_bytes(client.get(f"{OWN}/file").content)
            (folder / "rule.json").write_bytes(client.get(f"{OWN}/rules/1").content)
            whole = {path: client.get(path).raise_for_status().json() for path in ASKED}
            for name, rule in TRIED.items():
                asked = {"fishery": name, "rule": rule, "replicates": 6, "years": 8, "figures": []}
                tried[name] = client.post("/evaluate", json=asked).raise_for_status().json()["statistics"]
        (folder / "evaluations.json").write_text(json.dumps(tried, separators=(",", ":")) + "\n")
        answers = {path: {key: whole[path][key] for key in keys} or whole[path] for path, keys in ASKED.items()}
        lines = (f"{json.dumps(path)}:{json.dumps(answer, separators=(',', ':'))}" for path, answer in answers.items())
        (folder / "answers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
        with closing(sqlite3.connect(store.where)) as database:
            database.execute("PRAGMA page_size = 1024")  # most tables hold a row or two
            database.execute("VACUUM INTO ?", [str(folder / "hcrlab.sqlite")])


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)
