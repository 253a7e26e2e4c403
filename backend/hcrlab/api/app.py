"""The app factory."""

import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing

from fastapi import FastAPI
from fastapi.middleware.gzip import GZipMiddleware

from hcrlab.access.attempts import Attempts
from hcrlab.api import (
    advice,
    chair,
    cloud,
    compare,
    compromise,
    evaluate,
    fisheries,
    fits,
    health,
    imports,
    jobs,
    messages,
    models,
    new_fishery,
    objectives,
    pages,
    people,
    refpoints,
    robustness,
    room,
    same_risk,
    saved_rules,
    searches,
    sessions,
    tables,
    versions,
)
from hcrlab.api.auth_middleware import AuthMiddleware
from hcrlab.api.cloud_maker import CloudMaker
from hcrlab.api.executors import Executors
from hcrlab.api.problems import Problem, install_handlers
from hcrlab.api.revisions import Revisions
from hcrlab.jobs.choose_runner import runner_for
from hcrlab.settings import Settings
from hcrlab.store import Store
from hcrlab.version import __version__
from hcrlab.warmup import warm_up

SUBJECTS = (
    *(evaluate, room, cloud),  # routes are tried in turn, and a full room asks these many times a second
    *(health, fisheries, saved_rules, tables, jobs, compare, models, objectives, searches),
    *(robustness, same_risk, compromise, refpoints),
    *(new_fishery, imports, versions, fits, sessions, people, chair, advice, messages),
)


def create_app(store: Store, settings: Settings | None = None, warm: bool = True, on_network: bool = False) -> FastAPI:
    """`on_network` says that it listens on every address. `app.state.setup_key` makes the first administrator."""
    settings = settings or Settings()

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        if warm:
            warm_up()
        runner = app.state.runner = runner_for(store, settings)
        runner.start()
        with (
            closing(runner),
            closing(Executors()) as app.state.executors,
            closing(CloudMaker(app.state.executors.idle_seconds)) as app.state.clouds,
        ):
            yield

    app = FastAPI(
        title="hcrlab",
        version=__version__,
        summary="Test harvest control rules on simulated fisheries.",
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        max_body_size=1_000_000,
    )
    app.state.store, app.state.settings, app.state.on_network = store, settings, on_network
    app.state.attempts, app.state.revisions = Attempts(), Revisions(store)
    app.state.setup_key = secrets.token_urlsafe(24) if settings.accounts else None
    app.add_middleware(AuthMiddleware, store=store, with_accounts=settings.accounts)
    # A room shares one hotspot. Higher levels save little more, and take their time from the sliders.
    app.add_middleware(GZipMiddleware, minimum_size=1000, compresslevel=4)
    install_handlers(app)
    refused = {"model": Problem, "description": "The request was refused. `detail` says why."}
    for subject in SUBJECTS:
        app.include_router(subject.router, prefix="/api/v1", responses={"4XX": refused})
    pages.install(app)
    return app
