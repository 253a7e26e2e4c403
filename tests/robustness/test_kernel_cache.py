"""numba's cache on disk, damaged or out of reach."""

import os
import subprocess
import sys

import numba
import numpy as np
import pytest

from hcrlab.arrays import kernel
from tests.robustness.disks import full_disk, read_only


def half(value):
    return value / 2


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """It holds `half` for a float. Each `kernel(half)` then starts from the disk, as a new process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    kernel(half)(3.0)
    return next(tmp_path.iterdir())


def assert_rebuilt():
    assert kernel(half)(3.0) == 1.5
    again = kernel(half)
    assert again(3.0) == 1.5
    assert again.stats.cache_hits.total() == 1


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda whole: whole[: len(whole) // 2], lambda whole: bytes(len(whole))],
    ids=["empty", "cut short", "zeros"],
)
def test_a_damaged_file_is_rebuilt(cache, ending, damage):
    (file,) = cache.glob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert_rebuilt()


def test_a_changed_number_in_the_machine_code_is_not_run(cache):
    (file,) = cache.glob("*.nbc")
    factor = np.float64(0.5).tobytes()
    if factor not in file.read_bytes():
        pytest.skip("this processor keeps the factor inside an instruction")
    file.write_bytes(file.read_bytes().replace(factor, np.float64(0.25).tobytes()))
    assert_rebuilt()


def test_code_for_other_types_is_not_run(cache):
    """Two processes that save at once can take the same file's number."""
    kernel(half)(3)
    for_floats, for_integers = sorted(cache.glob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert kernel(half)(3.5) == 1.75


def test_a_damaged_cache_that_cannot_be_mended_is_done_without(cache):
    next(cache.glob("*.nbi")).write_bytes(b"")
    compiled = kernel(half)
    with read_only(cache):
        assert compiled(3.0) == 1.5


def test_a_full_disk_stops_no_kernel(cache):
    compiled = kernel(half)
    with full_disk():
        assert compiled(3) == 1.5


def test_with_nowhere_to_write_hcrlab_works_and_says_once_why_it_is_slow(tmp_path):
    (tmp_path / "file").touch()
    nowhere = {
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
        "NUMBA_CACHE_DIR": str(tmp_path / "file" / "cache"),
    }
    code = "from hcrlab.arrays import *; two = np.full((1, 1), 2.0); print(sum_rows(product(two, two)))"
    done = subprocess.run([sys.executable, "-c", code], env=os.environ | nowhere, capture_output=True, text=True)
    assert done.stdout == "[4.]\n", done.stderr
    assert done.stderr.count("NUMBA_CACHE_DIR") == 1
