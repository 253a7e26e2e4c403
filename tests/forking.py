"""Real processes of hcrlab's programs, forked from one that has done their imports, which take seconds each time."""

import importlib
import multiprocessing
import os
import signal
import sys
from collections.abc import Mapping, Sequence
from contextlib import chdir, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Self
from unittest.mock import patch

CONTEXT = multiprocessing.get_context("forkserver")
CONTEXT.set_forkserver_preload(["tests.preloaded"])


def _become(
    program: str, arguments: list[str], env: dict[str, str], folder: str, patches: dict[str, object], output: Connection
) -> None:
    os.setsid()
    os.dup2(output.fileno(), 1)
    output.close()
    sys.stdout = os.fdopen(1, "w")
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(env)
    sys.path[:0] = filter(None, env.get("PYTHONPATH", "").split(os.pathsep))
    sys.argv = [program, *arguments]
    for name, value in patches.items():
        patch(name, value).start()
    importlib.import_module(f"{program}.cli").main()


class Forked:
    """As much of Popen as the tests use. It leads a process group of its own."""

    def __init__(
        self,
        program: str,
        arguments: Sequence[str],
        env: Mapping[str, str],
        folder: str = ".",
        patches: Mapping[str, object] | None = None,
    ) -> None:
        """`patches` are constants to set in it first, by their dotted names."""
        reader, writer = CONTEXT.Pipe(duplex=False)
        given = (program, [*arguments], {**env}, str(Path(folder).resolve()), {**(patches or {})}, writer)
        with reader, writer, chdir(Path(__file__).parents[1]):  # from where the first fork finds `tests`
            self._process = CONTEXT.Process(target=_become, args=given)
            self._process.start()
            self.stdout = os.fdopen(os.dup(reader.fileno()))
        assert self._process.pid
        self.pid = self._process.pid

    def send_signal(self, number: int) -> None:
        if self._process.is_alive():
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self) -> None:
        self.send_signal(signal.SIGTERM)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)

    def wait(self, seconds: float | None = None) -> int | None:
        self._process.join(seconds)
        return self._process.exitcode

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.wait()
        self.stdout.close()
