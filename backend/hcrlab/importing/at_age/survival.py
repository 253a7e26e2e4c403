"""Process error in survival, estimated from how far a source's numbers depart from its own mortality."""

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.importing.at_age.completing import CompletedResults
from hcrlab.importing.at_age.results import AtAgeResults, Tables, half_unit, mean_by

ODD_YEAR = 5.0  # times the departures of the other years
HIGHEST_SIGMA = 3.0  # the fishery file's
ITERATIONS = 100


def departures(tables: Tables, plus_group: bool) -> Floats:
    """(..., year, age), from the second of each: ln N(y, a) - ln[N(y-1, a-1) exp(-F - M)].

    It is 0 where the tables' rounding explains it, and NaN where there are no fish to compare.
    """
    numbers, mortality = tables["numbers"], tables["fishing"] + tables["natural_mortality"]
    # Rates with few decimals are more likely to be exact than rounded.
    in_rates = min(half_unit(tables["fishing"]), 5e-3) + min(half_unit(tables["natural_mortality"]), 5e-4)
    in_numbers = half_unit(numbers, fewest_places=0)

    def survivors(sign: int) -> Floats:
        left = (np.maximum(numbers + sign * in_numbers, 0) * np.exp(sign * in_rates - mortality))[..., :-1, :]
        left[..., -2] += left[..., -1] * plus_group
        return left[..., :-1]

    arrived = numbers[..., 1:, 1:]
    logs = np.log(arrived / survivors(0))
    rounding = (arrived + in_numbers >= survivors(-1)) & (arrived - in_numbers <= survivors(1))
    return np.where(np.isfinite(logs), np.where(rounding, 0.0, logs), np.nan)


def estimated_sigma(results: AtAgeResults, whole: CompletedResults) -> Floats | None:
    """(age): the standard deviation of the departures, if there are any. Their mean is drift, not variation."""
    logs = departures(_each_iteration(results, whole), bool(results.plus_group))
    by_year = np.nan_to_num(_mean(np.moveaxis(logs**2, 1, -1).reshape(-1, logs.shape[1])))
    odd = int(by_year.argmax())
    if len(by_year) > 2 and by_year[odd] > max(ODD_YEAR**2 * np.delete(by_year, odd).mean(), 1e-4):
        logs[:, odd] = np.nan
        results.notes.left_out.append(
            f"From the process error, the numbers of {whole.years[odd + 1]}. They depart from the mortality of the "
            f"year before over {ODD_YEAR:g} times as far as other years' do. Check N, F and M in those years."
        )
    logs = logs.reshape(-1, logs.shape[-1])
    sigma = np.sqrt(np.nan_to_num(_mean((logs - _mean(logs)) ** 2)))
    sigma = np.append(0.0, np.minimum(sigma, HIGHEST_SIGMA).round(2))
    if not sigma.any():
        return None
    age = results.ages[int(sigma.argmax())]
    results.notes.assumed.append(
        "The source's numbers do not follow from its F and M alone, so future survival has a process error that is "
        f"estimated from those departures: σ = {sigma.max():.2f} at age {age}, and {np.median(sigma[1:]):.2f} at the "
        "median age. It is independent between ages and years, and leaves the mean survivors as they are."
    )
    return sigma


def _mean(values: Floats) -> Floats:
    return mean_by(values, np.ones_like(values))


def _each_iteration(results: AtAgeResults, whole: CompletedResults) -> Tables:
    """(iteration, year, age). Medians need not follow from one another even where every iteration does."""
    rows = slice(whole.years.start - results.years.start, whole.years.stop - results.years.start)
    tables = {}
    for name in ("numbers", "fishing", "natural_mortality"):
        drawn = results.iterations[name][:ITERATIONS, rows] if name in results.iterations else whole.tables[name][None]
        tables[name] = np.where(np.isfinite(drawn), drawn, whole.tables[name])
    return tables
