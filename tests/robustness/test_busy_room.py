"""Every write while a full room is ticking, and what is said when the database is too busy to answer."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import httpx2
import pytest
from fastapi.testclient import TestClient
from sqlalchemy import text

from hcrlab.access.permissions import ROUTES
from hcrlab.settings import Settings
from hcrlab.store import backup, database, meetings, open_store
from hcrlab.store.faults import StoreError
from scripts.release_fixtures import PASSWORD
from tests.apps import new_app
from tests.databases import RELEASES
from tests.robustness import examples
from tests.services import wait_for
from tests.support import serving

GUESTS = 40
DECIDE, TICK = "POST /meetings/{meeting}/decisions", "PUT /meetings/{meeting}/approvals/{proposal}"
# In an order in which each can succeed. The other writes come between these, in the order of `ROUTES`.
FIRST = ["POST /seat", TICK, "POST /jobs/{id}/rerun", "POST /fisheries/{name}/advice"]
LAST = ["POST /fisheries/{name}/versions", "POST /fisheries/{name}/fits", "DELETE /fisheries/{name}/rules/{number}"]
LAST += ["PUT /me/password", "POST /session", DECIDE, "DELETE /session"]
LOGGED = [route for routes in ROUTES.values() for route, logged in routes.items() if logged and route != "POST /setup"]
WRITES = [*FIRST, *(own for own in LOGGED if own not in FIRST + LAST), "PUT /meetings/{meeting}/screen", *LAST]


@pytest.fixture(params=["sqlite", "postgresql"])
def settings(request, tmp_path):
    """Of a database that holds the latest release's work, in which meeting 2 is open."""
    url = request.getfixturevalue("postgres").new_database() if request.param == "postgresql" else None
    with closing(open_store(made := Settings(data_dir=tmp_path, database_url=url))) as store:
        backup.restore(store, RELEASES[-1] / "hcrlab.sqlite", replace=False)
    return made


def test_every_write_succeeds_in_a_busy_room_and_the_decision_counts_each_confirmed_tick(settings):
    with ExitStack() as running:
        share = ("--share", "--host", "127.0.0.1", "--no-browser")
        server = running.enter_context(
            serving(settings.data_dir, *share, HCRLAB_DATABASE_URL=settings.database_url or "")
        )
        options = {"base_url": f"{server.url}/api/v1", "timeout": 120, "trust_env": False}
        chair, *guests = (running.enter_context(httpx2.Client(**options)) for _ in range(GUESTS + 1))
        chair.post("/session", json={"name": "administrator", "password": PASSWORD}).raise_for_status()
        code = chair.get("/meetings/2").json()["code"]
        for number, guest in enumerate(guests):
            guest.post("/seat", json={"code": code, "name": f"Guest {number}", "sector": "Trawl"}).raise_for_status()
        confirmed, deciding, over = {}, threading.Event(), threading.Event()

        def tick(guest):
            """Gives the answer that stopped it. The room is at its busiest for the decision."""
            while True:
                wanted = not confirmed.get(guest)
                answer = guest.put("/meetings/2/approvals/5", json={"approved": wanted})
                if answer.status_code != 204 or over.is_set():
                    return answer.status_code
                confirmed[guest] = wanted
                deciding.wait(1)

        bodies = examples.bodies(code) | {
            "POST /fisheries/{name}/fits": [{"oms": ["base"]}],
            "POST /jobs": [{"fishery": "trl", "replicates": 50_000, "years": 60}],  # long enough to be cancelled
            "POST /session": [{"name": "administrator", "password": PASSWORD * 2}],
            "PUT /meetings/{meeting}/open": [{"open": True}],
            "PUT /meetings/{meeting}/proposals/{proposal}": [{"hidden": False}],
        }

        def write(route):
            method, address = route.split()
            path = examples.PATH | examples.OTHER_PATHS.get(route, {})
            if route == "POST /jobs/{id}/cancel":
                path = {"id": chair.get("/jobs").json()[0]["id"]}
            answer = chair.request(method, address.format(**path), json=bodies.get(route, [None])[0])
            assert answer.is_success, f"{route}: {answer.text}"
            return answer

        def accepting(support):
            return sum(int(found) for line in support for found in re.findall(r": (\d+) of", line))

        with ThreadPoolExecutor(GUESTS) as room:
            ticking = [room.submit(tick, guest) for guest in guests]
            try:
                wait_for(lambda: len(confirmed) == GUESTS, "every guest to tick")
                for route in WRITES[: WRITES.index(DECIDE)]:
                    write(route)
                deciding.set()
                before = dict(confirmed)
                wait_for(lambda: sum(confirmed[own] != before[own] for own in guests) > 10, "the room to be busy")
                decision = write(DECIDE).json()
                assert [own.result() for own in ticking] == [409] * GUESTS
            finally:
                over.set()
        with closing(open_store(settings)) as store, store.reading() as session:
            people = meetings.every(session, meetings.Participant, 2)
        assert [5 in own.approved for own in people if own.name.startswith("Guest ")] == list(
            map(confirmed.get, guests)
        )
        assert accepting(decision["support"]) == sum(5 in own.approved for own in people if not own.removed)
        write(WRITES[-1])


@pytest.mark.parametrize("first", ["reading", "writing"])
@pytest.mark.parametrize("second", ["reading", "writing"])
def test_a_second_connection_is_refused_while_one_is_held(store, first, second):
    with getattr(store, first)(), pytest.raises(RuntimeError, match="second connection"), getattr(store, second)():
        pass
    assert meetings.seats(store, "nobody") == []


def test_an_exhausted_pool_is_a_503_and_the_server_goes_on(settings, monkeypatch):
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.2)
    with closing(open_store(settings)) as store:
        client = TestClient(new_app(store), base_url="http://127.0.0.1/api/v1")
        with ExitStack() as held:
            for _ in range(database.CONNECTIONS):
                held.enter_context(store.engine.connect())
            answer = client.get("/meetings")
        assert (answer.status_code, "is busy" in answer.json()["detail"]) == (503, True)
        assert client.get("/meetings").status_code == 200


def test_a_lock_is_not_waited_on_for_ever(settings, monkeypatch):
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.2)
    with closing(open_store(settings)) as holder, closing(open_store(settings)) as other, meetings.changing(holder, 2):
        with ThreadPoolExecutor() as threads:
            waiting = [threads.submit(meetings.prioritise, store, 2, 2, {}) for store in (holder, other)]
        assert ["is busy" in str(own.exception()) for own in waiting] == [True, True]


def test_postgresql_frees_the_locks_of_a_process_that_has_stalled(postgres, monkeypatch):
    monkeypatch.setattr(database, "IDLE_SECONDS", 1)
    settings = Settings(database_url=postgres.new_database())
    with closing(open_store(settings)) as stalled, closing(open_store(settings)) as other:

        def stall_until_the_other_has_written():
            with stalled.writing(alone=True) as lost:
                lost.execute(text("INSERT INTO workers VALUES ('stalled', 0)"))
                with other.writing(alone=True) as session:
                    session.execute(text("INSERT INTO workers VALUES ('other', 0)"))

        with pytest.raises(StoreError):
            stall_until_the_other_has_written()
        assert stalled.rows(text("SELECT name FROM workers")) == [("other",)]
