"""What `forking` loads once. It must not look for families of rules, since a test may install more."""

import gc
import importlib

import numpy as np

from hcrlab.arrays import sum_rows
from hcrlab.language import LANGUAGES, tr
from hcrlab.language_choice import in_language

gc.set_threshold(50_000)
for name in ("hcrlab.api", "hcrlab_worker.cli", "hcrlab.cli.serve", "scipy.stats", "psycopg"):
    importlib.import_module(name)
sum_rows(np.ones((1, 1)))  # numba loads the rest of itself at its first kernel
for language in LANGUAGES:
    with in_language(language):
        tr("Catch")  # which reads its catalogue
gc.freeze()
