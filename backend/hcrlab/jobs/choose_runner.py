"""Which runner a server has: Celery's if there is a broker, and else its own processes."""

from hcrlab.jobs.embedded import EmbeddedRunner
from hcrlab.jobs.runner import Runner
from hcrlab.settings import Settings
from hcrlab.store import Store


def runner_for(store: Store, settings: Settings) -> Runner:
    # Celery is slow to import, and a laptop never needs it.
    if settings.broker_url:
        from hcrlab.jobs.queue import CeleryRunner

        return CeleryRunner(store, settings)
    return EmbeddedRunner(store, settings)
