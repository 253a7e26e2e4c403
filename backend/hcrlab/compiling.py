"""Noticing that kernels have to be compiled, and having a second process share that work."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import numpy as np
from numba.core import event

from hcrlab.arrays import sum_rows


@contextmanager
def when_compiling(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` once if numba starts to compile in the block, which it does only when its cache is cold."""

    class FirstCompile(event.Listener):  # type: ignore[misc]
        told = False

        def on_start(self, _: Any) -> None:
            if not self.told:
                self.told = True
                tell()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", FirstCompile()):
        yield


@contextmanager
def compiling_alongside(tell: Callable[[], None], stopping: ExitStack) -> Iterator[None]:
    """If numba compiles in the block, call `tell`, and start `hcrlab.warmup` as a process, which `stopping` ends.

    The two meet only in numba's cache. Neither waits for the other, so nothing but time is lost if it fails.
    """

    def start() -> None:
        tell()
        with suppress(OSError):
            process = subprocess.Popen(
                [sys.executable, "-P", "-m", "hcrlab.warmup"],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
                creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
            )
            stopping.enter_context(process)
            stopping.callback(process.kill)
            threading.Thread(target=process.wait, daemon=True).start()  # or it would linger as a zombie

    with when_compiling(start):
        sum_rows(np.ones((1, 1)))  # so that an empty cache is noticed at once
        yield
