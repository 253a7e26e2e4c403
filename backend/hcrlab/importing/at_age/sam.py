"""A fit of SAM, the state-space assessment model (Nielsen and Berg 2014), as R's stockassessment package gives it."""

import numpy as np
from scipy.special import expit

from hcrlab.arrays import Floats, Ints
from hcrlab.errors import InputError, quoted
from hcrlab.importing.at_age.r_value import RPart
from hcrlab.importing.at_age.results import (
    AtAgeResults,
    SourceCurve,
    SurveyAtAge,
    Tables,
    YearByAge,
    consecutive,
    mean_by,
)

TOLERANCE = 1e-6
CATCH, SURVEY, SUMMED_CATCH = 0, 2, 7  # kinds of fleet
OTHER_KINDS = {1: "a catch with effort", 3: "an index of biomass", 5: "tagging data", 6: "an index of proportions"}
# For each quantity: its data; and the switch, the estimates and their scale where the fit has smoothed them.
BIOLOGY = {
    "natural_mortality": ("natMor", "mortalityModel", "logNM", np.exp),
    "mass": ("stockMeanWeight", "stockWeightModel", "logSW", np.exp),
    "maturity": ("propMat", "matureModel", "logitMO", expit),
    "catch_mass": ("catchMeanWeight", "catchWeightModel", "logCW", np.exp),
}


def is_fit(part: RPart) -> bool:
    return "sam" in part.classes


def read_fit(name: str, fit: RPart) -> AtAgeResults:
    data, conf, estimates, report = fit["data"], fit["conf"], fit["pl"], fit["sdrep"]
    if fit["opt"]["convergence"].number(0) != 0 or report["pdHess"].number(1) != 1:
        why = "its optimiser says so" if fit["opt"]["convergence"].number(0) else "its Hessian is not positive definite"
        raise InputError(fit.place, f"this SAM fit has not converged: {why}. Import a fit that has")
    years = consecutive(data["years"].place, "year", data["years"].array(None))
    first, last = (consecutive(conf[key].place, "age", [conf[key].number()])[0] for key in ("minAge", "maxAge"))
    ages = range(first, last + 1)
    log_numbers, kinds = estimates["logN"].array(len(ages), len(years)), data["fleetTypes"].array(None)
    states = np.exp(estimates["logF"].array(None, len(years)))
    keys = _keys(conf["keyLogFsta"], len(states), len(kinds), len(ages))[kinds == CATCH]
    if not len(keys) or (conf["keyLogFsta"].array()[kinds == 1] >= 0).any():
        raise InputError(fit.place, "has no catch at age, or has a fleet with effort, which is not supported")
    fishing = np.where(keys[:, None] >= 0, states[keys].swapaxes(1, 2), 0.0)  # (fleet, year, age)
    tables = {"numbers": np.exp(log_numbers.T), "fishing": fishing.sum(axis=0)} | _tables(fit, fishing)
    version = "".join(fit.attribute("Version").value.texts[:1])[:20]
    results = AtAgeResults(
        name, f"SAM {version}".strip(), fit.place, years, ages, tables, TOLERANCE,
        plus_group=bool(conf["maxAgePlusGroup"].number(1)),
        ssb=np.exp(ssb) if len(ssb := report["value"].named("logssb")) == len(years) else None,
    )  # fmt: skip
    if conf["fbarRange"] and np.isfinite(span := conf["fbarRange"].array(2)).all():
        results.mean_f_ages = (int(span[0]), int(span[1]))
    if len(keys) > 1:
        results.notes.assumed.append(
            f"The {len(keys)} fleets are pooled, so their shares of F stay as they lately were."
        )
    if conf["noScaledYears"].number(0):
        results.notes.assumed.append("SAM scaled the catches of some years. Its F includes what was not recorded.")
    _add_observations(results, fit, kinds)
    _add_variation(results, fit)
    return results


def _keys(part: RPart, count: int, *shape: int) -> Ints:
    """Places among `count` estimates, from 0. -1 stands for none."""
    keys = np.nan_to_num(part.array(*shape), nan=-1)
    if not ((keys >= -1) & (keys < count)).all():
        raise InputError(part.place, f"names an estimate beyond the {count} that the fit has")
    return keys.astype(np.int64)


def _by_fleet(part: RPart, shape: tuple[int, ...]) -> Floats:
    """(fleet, year, age), from (year, age) or (year, age, fleet). Its years may stop early, or run on."""
    fleets, years, ages = shape
    values = part.array(None, ages) if part.array().ndim == 2 else part.array(None, ages, fleets)
    table = np.full(shape, np.nan)
    table[:, : len(values)] = np.moveaxis(np.atleast_3d(values)[:years], 2, 0)
    return table


def _tables(fit: RPart, fishing: Floats) -> Tables:
    def pooled(table: Floats, weights: Floats) -> Floats:
        return np.where(weights.sum(axis=0) > 0, mean_by(table, weights), table[0]) if len(table) > 1 else table[0]

    def data(name: str) -> Floats:
        return _by_fleet(fit["data"][name], fishing.shape)

    tables = {}
    for quantity, (name, switch, estimate, scale) in BIOLOGY.items():
        table = scale(_by_fleet(fit["pl"][estimate], fishing.shape)) if fit["conf"][switch].number(0) else data(name)
        tables[quantity] = pooled(table, fishing) if quantity == "catch_mass" else table[0]
    share = data("landFrac")
    return tables | {
        "spawning_time": data("propM")[0],
        "fishing_before_spawning": pooled(data("propF"), fishing),
        "landed_share": pooled(share, fishing),
        "landed_mass": pooled(data("landMeanWeight"), fishing * share),
        "discard_mass": pooled(data("disMeanWeight"), fishing * (1 - share)),
    }


def _add_observations(results: AtAgeResults, fit: RPart, kinds: Floats) -> None:
    data, conf, years, ages, tables = fit["data"], fit["conf"], results.years, results.ages, results.tables
    values = np.exp(data["logobs"].array(None))
    year, fleet, age = data["aux"].array(len(values), max(data["aux"].array().shape[-1], 3)).T[:3]  # tags add columns
    inside = np.isin(year, years) & np.isin(age, ages)
    labels = dict(enumerate(data.attribute("fleetNames").value.texts))
    catchabilities = np.exp(fit["pl"]["logFpar"].array(None)) if fit["pl"]["logFpar"] else np.empty(0)
    keys = _keys(conf["keyLogFpar"], len(catchabilities), len(kinds), len(ages))
    powers, plus_groups = conf["keyQpow"].array(len(kinds), len(ages)), conf["maxAgePlusGroup"].array(None)
    catch = np.zeros((len(years), len(ages)))
    for number, kind in enumerate(kinds):
        label, rows = labels.get(number, f"Fleet {number + 1}"), inside & (fleet == number + 1)
        table = np.full_like(catch, np.nan)
        table[year[rows].astype(int) - years.start, age[rows].astype(int) - ages.start] = values[rows]
        if kind in (CATCH, SUMMED_CATCH):
            catch += np.nan_to_num(table)
        elif kind != SURVEY or (powers[number] >= 0).any():
            what = "not in proportion to the stock" if kind == SURVEY else OTHER_KINDS.get(kind, f"of type {kind:g}")
            results.notes.left_out.append(f"SAM's fleet {quoted(label)}, which is {what}.")
        else:
            timing = float(data["sampleTimes"].array(len(kinds))[number])
            plus_group = number < len(plus_groups) and plus_groups[number] == 1
            catchability = np.append(catchabilities, 0.0)[keys[number]]
            results.surveys.append(SurveyAtAge(label, timing, YearByAge(years, ages, table), plus_group, catchability))
    # SAM has NA both for a catch of 0 and for a year that was not sampled.
    sampled = np.where(catch.any(axis=1), 1.0, np.nan)
    results.catch = sampled * np.nansum(catch * tables["catch_mass"], axis=1)
    results.landings = sampled * np.nansum(catch * tables["landed_share"] * tables["landed_mass"], axis=1)


def _add_variation(results: AtAgeResults, fit: RPart) -> None:
    conf, estimates, count = fit["conf"], fit["pl"], len(results.ages)
    for name, year in (("covY", results.years[-1]), ("covYm1", results.years[-1] - 1)):
        if fit["sdrep"][name]:
            size = count + len(estimates["logF"].array())
            results.covariances[year] = fit["sdrep"][name].array(size, size)[:count, :count]
    sigmas = np.exp(estimates["logSdLogN"].array(None))
    sigma = sigmas[_keys(conf["keyVarLogN"], len(sigmas), count)]
    results.survival_sigma = np.append(0.0, sigma[1:])
    code = conf["stockRecruitmentModelCode"].number(0)
    if code in (1, 2):
        a, b = (float(np.exp(estimates[name].number())) for name in ("rec_loga", "rec_logb"))
        results.curve = SourceCurve("ricker" if code == 1 else "beverton-holt", a, b, float(sigma[0]))
    elif code:
        results.notes.left_out.append(
            f"SAM's recruitment model {code:g}. Only its Ricker and Beverton-Holt are carried."
        )
    results.notes.left_out.append("SAM's random walk in F, and the uncertainty of its F and its catchabilities.")
