"""Values that look like slips of a unit or a decimal point. They are used as given, with a warning."""

from collections.abc import Iterator

import numpy as np

from hcrlab.advice.data import Data
from hcrlab.advice.needs import Window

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
                against = (
                    f"this fishery's usual catch, {level:,.0f} t" if in_tonnes else f"its others, about {level:.3g}"
                )
                side = "above" if value > level else "below"
                yield f"Check the {window.label} of {year}: {value:,.6g} is far {side} {against}."
                break
