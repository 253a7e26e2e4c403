"""Fits the bundled fisheries again, and rewrites their estimates.json and history.csv.

python scripts/rebuild_seeds.py DATA [FISHERY]...
"""

import sys
from pathlib import Path

from hcrlab.bundled.conditioning import with_public_data, without_public_data
from hcrlab.fishery.folder import SEEDS, bundled_names
from hcrlab.fitting import fit
from hcrlab.loading.files import tables_of


def rebuild(name: str, data: Path, seeds: Path = SEEDS) -> None:
    fishery = with_public_data(name, data)
    if fishery.definition.fit is None:
        return
    fitted = fit(fishery, report=lambda om, fit: print(name, om, fit.objective, *fit.problems, flush=True))
    for om in fitted.models:
        fitted.require_fitted(om)
    for file, content in tables_of(without_public_data(fitted)).items():
        (seeds / name / file).write_bytes(content)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for name in sys.argv[2:] or bundled_names():
        rebuild(name, Path(sys.argv[1]))
