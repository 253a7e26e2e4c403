"""A Redis, a PostgreSQL and workers of one's own, on spare loopback ports. The benchmarks use them too."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

import psycopg

from tests.forking import Forked

Value = TypeVar("Value")
Process = subprocess.Popen[str] | Forked


def spare_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def wait_for(look: Callable[[], Value | None], what: str, seconds: float = 60) -> Value:
    deadline = time.monotonic() + seconds
    while not (value := look()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {seconds:g} s for {what}")
        time.sleep(0.05)
    return value


def postgres_programs() -> Path | None:
    found = shutil.which("initdb") or max(map(str, Path("/usr/lib/postgresql").glob("*/bin/initdb")), default=None)
    return Path(found).resolve().parent if found else None


class Redis:
    def __init__(self, certificate: Path | None = None) -> None:
        """With a file that holds a certificate and its key, it speaks only TLS."""
        self.port = spare_port()
        self.url = f"{'rediss' if certificate else 'redis'}://127.0.0.1:{self.port}/0"
        tls = ["--tls-cert-file", str(certificate), "--tls-key-file", str(certificate), "--tls-auth-clients", "no"]
        self._listening = [*tls, "--port", "0", "--tls-port"] if certificate else ["--port"]
        self.start()

    def start(self) -> None:
        command = ["redis-server", "--bind", "127.0.0.1", *self._listening, str(self.port), "--save", ""]
        self._process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        wait_for(self._answers, "Redis")

    def _answers(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def close(self) -> None:
        self._process.kill()
        self._process.wait()


class Postgres:
    PASSWORD = "a p@ss/word"

    def __init__(self) -> None:
        self.port, self._databases = spare_port(), 0
        self._folder = Path(tempfile.mkdtemp(prefix="hcrlab-postgres-"))
        (self._folder / "password").write_text(self.PASSWORD)
        self._user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL will not run as root
        if self._user:
            shutil.chown(self._folder, self._user)
        self._run("initdb", "-U", "hcrlab", "-E", "UTF8", "--auth=scram-sha-256", "--pwfile=password", "--no-sync")
        self.start()

    def _run(self, program: str, *arguments: str) -> None:
        command = [str((postgres_programs() or Path()) / program), "-D", "data", *arguments]
        subprocess.run(command, cwd=self._folder, user=self._user, check=True, stdout=subprocess.DEVNULL)

    def start(self) -> None:
        self._run("pg_ctl", "start", "-w", "-l", "log", "-o", f"-h 127.0.0.1 -p {self.port} -k ''")

    def crash(self) -> None:
        self._run("pg_ctl", "stop", "-w", "-m", "immediate")

    def new_database(self) -> str:
        self._databases += 1
        server = f"postgresql://hcrlab:a%20p%40ss%2Fword@127.0.0.1:{self.port}"
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE test{self._databases}")
        return f"{server}/test{self._databases}"

    def close(self) -> None:
        with suppress(subprocess.CalledProcessError):
            self.crash()
        shutil.rmtree(self._folder)


@contextmanager
def worker(environment: Mapping[str, str], command: Sequence[str] = ()) -> Iterator[Process]:
    """A worker in a folder and a process group of its own, so it shares no disk and can be killed whole."""
    with tempfile.TemporaryDirectory() as folder:
        env = {**os.environ, **environment, "HCRLAB_DATA_DIR": folder, "PYTHONWARNINGS": "ignore:You're running"}
        process: Process = (
            subprocess.Popen(command, env=env, cwd=folder, stdout=subprocess.PIPE, text=True, start_new_session=True)
            if command
            else Forked("hcrlab_worker", [], env, folder)
        )
        with process:
            try:
                if not any("ready" in line for line in process.stdout or []):
                    raise RuntimeError("the worker stopped before it was ready")
                yield process
            finally:
                kill_whole(process)


def kill_whole(process: Process) -> None:
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
