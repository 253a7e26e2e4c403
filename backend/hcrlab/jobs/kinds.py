"""What a kind of job must provide. The repository and the runners know nothing else about it."""

import importlib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol, cast

from sqlalchemy.orm import Session

from hcrlab.store import Store
from hcrlab.store.tables import Job

KINDS = {kind: f"hcrlab.jobs.{kind}" for kind in ("projection", "search", "fit", "refpoints")}

Task = dict[str, Any]
Save = Callable[[Session, Job], None]  # runs in the transaction that finishes a batch; see repository.take_turn


class Planned(NamedTuple):
    task: Task
    work: float
    group: int = 0
    blocked: bool = False  # until the rest of its group is done


class Kind(Protocol):
    def plan(self, spec: Mapping[str, Any], batch_size: int) -> list[Planned]: ...

    def execute(self, store: Store, job: int, task: Task, check: Callable[[], None]) -> Save:
        """Do one batch. It must give the same output however often it is run. `check` raises once it is unwanted."""

    def split(self, task: Task) -> list[Task]:
        """A batch that keeps killing its worker, in smaller pieces that together do the same."""

    def give_up(self, task: Task, reason: str) -> Save: ...


def kind_of(name: str) -> Kind:
    return cast(Kind, importlib.import_module(KINDS[name]))
