"""What `forking` loads once. It must not look for families of rules, since a test may install more."""

import gc
import importlib

import numpy as np

from hcrlab.arrays import sum_rows

for name in ("hcrlab.api", "hcrlab_worker.cli", "uvicorn", "scipy.stats", "psycopg"):
    importlib.import_module(name)
sum_rows(np.ones((1, 1)))  # numba loads the rest of itself at its first kernel
gc.freeze()
