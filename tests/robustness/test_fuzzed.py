"""Inputs that once ended in something other than an InputError."""

import pytest

from hcrlab.errors import InputError
from hcrlab.fishery.folder import SEEDS
from hcrlab.loading import checked
from hcrlab.loading.files import files_in


def test_a_pin_before_the_history_is_refused_with_the_years_allowed():
    files = files_in(SEEDS / "nightingale")
    files["fishery.toml"] = files["fishery.toml"].replace(b'"depletion", year = 2010', b'"depletion", year = 0')
    with pytest.raises(InputError, match=r"fit.pins.status.year: must be from \d{4} to \d{4}"):
        checked(files).result()


@pytest.mark.parametrize("section", ["biology", "population", "recruitment", "fishing", "start", "reference_points"])
def test_a_section_that_is_missing_or_cut_short_is_refused(section):
    files = files_in(SEEDS / "nightingale")
    files["fishery.toml"] = files["fishery.toml"].replace(f"[{section}]\n".encode(), b"[x]\n")
    with pytest.raises(InputError, match="x"):
        checked(files).result()
