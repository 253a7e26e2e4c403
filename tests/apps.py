"""An app for each test, without the work that would be the same for every one."""

from hcrlab.api import create_app

ROUTES = []


def new_app(store, settings=None):
    """FastAPI prepares an app's routes as they are first asked for. They hold no state, so all apps share one set."""
    app = create_app(store, settings, warm=False)
    if not ROUTES:
        ROUTES.extend(app.router.routes)
    app.router.routes[:] = ROUTES
    return app
