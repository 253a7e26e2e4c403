from types import SimpleNamespace

import pytest
from argon2 import PasswordHasher
from fastapi.testclient import TestClient

from hcrlab.settings import Settings
from hcrlab.store import accounts
from tests.apps import new_app
from tests.web.people import PASSWORD, ROLES


@pytest.fixture
def shared(store, monkeypatch):
    """A server with accounts: a client signed in for each role, and `stranger()` for a new browser."""
    monkeypatch.setattr(accounts, "_hasher", PasswordHasher(time_cost=1, memory_cost=8, parallelism=1))
    app = new_app(store, Settings(accounts=True, processes=1))
    with TestClient(app) as first:
        app.state.runner.close()

        def stranger(**options):
            client = TestClient(app, base_url="http://192.168.1.5:8000/api/v1", **options)
            client.portal = first.portal  # one event loop, as on a real server
            return client

        def guest(code, name, sector):
            client = stranger()
            assert client.post("/seat", json={"code": code, "name": name, "sector": sector}).status_code == 204
            return client

        found = SimpleNamespace(app=app, stranger=stranger, guest=guest)
        for role in ROLES:
            accounts.add(store, role, role, PASSWORD)
            setattr(found, role, stranger())
            getattr(found, role).post("/session", json={"name": role, "password": PASSWORD})
        yield found


@pytest.fixture
def meeting(shared):
    """Meeting 1, on trl, as its chair sees it."""
    body = {"fishery": "trl", "title": "RAG", "replicates": 20, "seed": 7, "sectors": ["TIB", "TVH", "Science"]}
    shortlist = [{"rule": "rhcr7"}, {"rule": "constant", "set": {"tac": 500}}]
    assert shared.manager.post("/meetings", json=body | {"shortlist": shortlist}).json() == {"id": 1}
    return shared.manager.get("/meetings/1").json()
