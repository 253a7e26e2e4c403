"""Disks that refuse to be written."""

import ctypes
import os
import resource
from contextlib import contextmanager


@contextmanager
def full_disk(room=0):
    """The system refuses to let this process write past so many bytes of any file."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@contextmanager
def read_only(*paths):
    """Permissions do not bind root, so meanwhile this thread sets aside Linux's CAP_DAC_OVERRIDE."""
    modes = {path: path.stat().st_mode for path in paths}
    libc, header, held = ctypes.CDLL(None), (ctypes.c_uint32 * 2)(0x20080522, 0), (ctypes.c_uint32 * 6)()
    for path, mode in modes.items():
        path.chmod(mode & 0o555)
    if root := os.geteuid() == 0:
        assert libc.capget(header, held) == libc.capset(header, (ctypes.c_uint32 * 6)(held[0] & ~2, *held[1:])) == 0
    try:
        yield
    finally:
        if root:
            libc.capset(header, held)
        for path, mode in modes.items():
            path.chmod(mode)
