"""The embedded runner: child processes that take batches straight from the database.

They start when there is work and leave when there is none. They run at low priority, so a slider comes first.
"""

import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress

from sqlalchemy.orm import Session

from hcrlab.cores import cores
from hcrlab.jobs import leases
from hcrlab.jobs.repository import live_workers
from hcrlab.jobs.runner import Runner
from hcrlab.jobs.worker import BatchWorker, new_name
from hcrlab.settings import Settings
from hcrlab.store import Store
from hcrlab.store.database import StoreError, connect
from hcrlab.warmup import warm_up

IDLE_SECONDS = 120
LEAVING_SECONDS = 3
NICENESS = 7  # about a fifth of a core when the server wants it too; the lowest priority would starve a job
MAX_PROCESSES = 16  # by default; each holds about 200 MB


class EmbeddedRunner(Runner):
    def __init__(self, store: Store, settings: Settings) -> None:
        super().__init__(store, settings)
        self._most = settings.processes or min(cores(), MAX_PROCESSES)
        self._children: dict[str, subprocess.Popen[bytes]] = {}
        self._crash: str | None = None
        self._troubles: dict[str, str] = {}  # what each child last said

    def tick(self) -> None:
        for name, child in list(self._children.items()):
            if child.poll() is not None:
                leases.recover(self.store, dead=name)
                self._crash = f"exit code {child.returncode}" if child.returncode else None
                _dismiss(self._children.pop(name))
        room = self._most - len(self._children)
        for _ in range(room) if self._preparing else leases.waiting(self.store, room):
            name = new_name()
            url = self.store.engine.url.render_as_string(hide_password=False)
            self._children[name] = subprocess.Popen(
                [sys.executable, "-P", "-m", "hcrlab.jobs.embedded", name],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                process_group=0,  # so that Ctrl-C cannot catch it half started
                env=os.environ | {"HCRLAB_DATABASE_URL": url, "OPENBLAS_NUM_THREADS": "1"},
                creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
            )
            threading.Thread(target=self._listen, args=(name, self._children[name]), daemon=True).start()
            if hasattr(os, "setpriority"):
                with suppress(OSError):
                    os.setpriority(
                        os.PRIO_PROCESS, self._children[name].pid, os.getpriority(os.PRIO_PROCESS, 0) + NICENESS
                    )

    def _listen(self, name: str, child: subprocess.Popen[bytes]) -> None:
        """A child that cannot write to the database has no other way to say so."""
        assert child.stdout
        with child.stdout:
            for line in child.stdout:
                self._troubles[name] = line.decode(errors="replace").strip()
        self._troubles.pop(name, None)

    def trouble(self, session: Session) -> str | None:
        if said := max(self._troubles.copy().values(), default=""):
            return f"The job is safe, and will go on by itself. It waits because {said}."
        if self._crash and not live_workers(session):
            return f"The process that runs jobs stopped ({self._crash}), and is being started again."
        return None

    def close(self) -> None:
        super().close()
        for child in self._children.values():
            _dismiss(child)
        deadline = time.monotonic() + LEAVING_SECONDS
        for child in self._children.values():
            try:
                child.wait(max(deadline - time.monotonic(), 0))
            except subprocess.TimeoutExpired:
                child.kill()
                child.wait()


def _dismiss(child: subprocess.Popen[bytes]) -> None:
    """Closing its input tells it to stop."""
    assert child.stdin
    child.stdin.close()


def _work(name: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows Ctrl-C reaches it too, and the server answers that
    from_server, to_server = os.dup(0), os.dup(1)
    # On Windows, loading scipy's Fortran libraries hangs while a thread waits on standard input (numpy issue 24290).
    with open(os.devnull, "rb") as nothing:  # noqa: PTH123
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)  # what a rule prints goes to the terminal
    store = connect(Settings())
    worker = BatchWorker(store, name, on_trouble=lambda said: os.write(to_server, f"{said}\n".encode(errors="replace")))

    def leave_with_the_server() -> None:
        # The pipe closes however the server ends, even when it is killed.
        os.read(from_server, 1)
        worker.stop()
        os._exit(0)

    threading.Thread(target=leave_with_the_server, daemon=True).start()
    worker.start()
    last_work = time.monotonic()
    with suppress(StoreError):
        if not leases.waiting(store, 1):
            warm_up(searching=True)
    while time.monotonic() < last_work + IDLE_SECONDS:
        try:
            if not (batches := leases.waiting(store, 4)):
                worker.report(None)
            if any(map(worker.do, batches)):
                last_work = time.monotonic()
                continue
        except StoreError as error:
            worker.report(error)
        time.sleep(0.1)
    worker.stop()


if __name__ == "__main__":
    _work(sys.argv[1])
