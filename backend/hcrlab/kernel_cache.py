"""numba's cache of compiled kernels, made so that a fault in it costs only the time to compile."""

import functools
import hashlib
import logging
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core import caching, serialize, sigutils

log = logging.getLogger(__name__)


def cache_for(function: Callable[..., object]) -> Any:
    try:
        return _Mending(function)
    except (RuntimeError, OSError):  # numba found no folder that it can write to
        return _Absent()


class _Checksummed(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """numba would run damaged machine code, which may crash or give a wrong number."""

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        return f"sha-{super().get_filename_base(fullname, abiflags)}"  # plain numba cannot read these files

    def reduce(self, compiled: Any) -> tuple[bytes, bytes]:
        content = serialize.dumps(super().reduce(compiled))
        return hashlib.sha256(content).digest(), content

    def rebuild(self, target_context: Any, payload: tuple[bytes, bytes]) -> Any:
        digest, content = payload
        if hashlib.sha256(content).digest() != digest:
            raise ValueError("the checksum differs")
        return super().rebuild(target_context, pickle.loads(content))


class _Mending(caching.FunctionCache):  # type: ignore[misc]
    """A damaged pickle can raise any exception at all."""

    _impl_class = _Checksummed

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        """None has numba compile the kernel, and save it again."""
        with suppress(Exception):
            compiled = super().load_overload(signature, target_context)
            # Two processes that save at once can leave the index pointing at code for other types.
            if compiled is None or compiled.signature.args == sigutils.normalize_signature(signature)[0]:
                return compiled
        with suppress(OSError):
            self.flush()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception:
            _warn_once()


class _Absent(caching.NullCache):  # type: ignore[misc]
    def save_overload(self, signature: Any, compiled: Any) -> None:
        _warn_once()


@functools.cache
def _warn_once() -> None:
    log.warning(
        "The compiled engine cannot be saved, so every start will be slow. "
        "Set NUMBA_CACHE_DIR to a folder that can be written, on a disk with room."
    )
