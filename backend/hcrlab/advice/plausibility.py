"""Values that look like slips of a unit or a decimal point. They are used as given, with a warning."""

from collections.abc import Iterator

import numpy as np

from hcrlab.advice.data import Data
from hcrlab.advice.needs import Window
from hcrlab.advice.wording import rounded, tonnes
from hcrlab.language import tr

FAR = 10  # times


def slips(windows: list[Window], data: Data) -> Iterator[str]:
    usual = data.fishery.context.catch_scale
    for window in windows:
        name, whole = window.need.series, data.series[window.need.series]
        in_tonnes = name in ("catch", "tac")
        # Early catches may be any size, but an index can be judged only against itself.
        years = window.years[-FAR:] if in_tonnes else window.years
        level = usual if in_tonnes else float(np.median(whole[whole > 0])) if (whole > 0).any() else 0.0
        for year in years:
            if (value := whole[year - data.first_year]) > 0 and not level / FAR < value < level * FAR:
                shown = tonnes if in_tonnes else rounded
                cell = {"series": window.label, "year": year, "value": shown(float(value)), "usual": shown(level)}
                if value > level:
                    yield tr("Check the {series} of {year}: {value} is far above the usual, about {usual}.", **cell)
                else:
                    yield tr("Check the {series} of {year}: {value} is far below the usual, about {usual}.", **cell)
                break
