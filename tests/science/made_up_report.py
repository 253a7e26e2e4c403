"""A Report.sso of a made-up stock, run here by a plain loop and printed to six digits as Stock Synthesis would.

It has two sexes, two areas and two seasons. Arrays are (area, sex, age). Fleet 1 fishes the first area, and releases
small fish, half of which live. Fleet 2 fishes the second. Fleet 3 is bycatch in the first, and fleet 4 a survey of it.
"""

from collections import defaultdict

import numpy as np

FIRST, LAST, END = 2001, 2006, 2009
AGES, LENGTHS, AREAS = np.arange(6), (0.25, 0.75), (0, 1, 0)
MASS = np.array([[0.1], [0.08]]) * (AGES + 1) ** 1.5
FECUNDITY = MASS[0] * np.clip((AGES - 1) / 2, 0, 1)
MET = np.array([np.clip(AGES / 3, 0.1, 1), np.clip(AGES / 4, 0, 1), 0.5**AGES, np.clip(AGES / 2, 0.2, 1)])
MOVING, SHARES = np.array([0, 0.1, 0.2, 0.2, 0.3, 0.3]), np.array([0.35, 0.15])
R0, B0, STEEPNESS, SURVEY_Q = 1000.0, 1500.0, 0.7, 0.4
CURVES = {
    2: ({"SR_Ricker_beta": 1.2}, lambda x: x * np.exp(1.2 * (1 - x))),
    3: ({"SR_BH_steep": STEEPNESS}, lambda x: 4 * STEEPNESS * x / (1 - STEEPNESS + (5 * STEEPNESS - 1) * x)),
    4: ({"SR_SCAA_null": 1}, lambda x: 1.0),
    9: ({"SR_RkrPower_steep": 0.6, "SR_RkrPower_gamma": 1.4}, lambda x: x * 3 ** (((1 - x) / 0.8) ** 1.4)),
}


def mortality(year):
    return np.array([[0.3], [0.4]]) * np.ones(6) * (1.2 if year > 2003 else 1)


def kept(fleet, year):
    """The size limit came in 2004."""
    return [np.clip((AGES - (year > 2003)) / 2, 0, 1), np.ones(6), np.zeros(6)][fleet]


def killed(fleet, year):
    return MET[fleet] * (kept(fleet, year) + (1 - kept(fleet, year)) * (0.5 if fleet == 0 else 1))


def line(*parts):
    words = (word for part in parts for word in (part if isinstance(part, np.ndarray | list) else [part]))
    return " ".join(f"{word:.6g}" if isinstance(word, float) else str(word) for word in words)


def _run(curve, regime):
    """The rows of each table. The forecast's recruits are `regime` times the curve's, and those of 2008 deviate."""
    rows, numbers = defaultdict(list), SHARES[:, None, None] * R0 * np.exp(-0.5 * AGES) * np.ones((2, 1))
    for year in range(FIRST, END + 1):
        era, spawners = "TIME" if year <= LAST else "FORE", numbers[:, 0] @ FECUNDITY
        expected = R0 * CURVES[curve][1](spawners.sum() / B0)
        usual = expected * (regime if year > LAST else 1)
        recruits = usual * (np.exp(0.4 * np.sin(year)) if year <= LAST or year == 2008 else 1)
        numbers[:, :, 0] = recruits * SHARES[:, None]
        rows["recruits"].append(line(year, spawners.sum(), expected, usual, usual, recruits))
        rows["selex"].append(line("Fecund NA", year, 1, 1, 1, "label", FECUNDITY))
        for sex in (1, 2):
            rows["unfished"].append(line(1, sex, year, mortality(year)[sex - 1, :-1], "_"))
        for season, length in enumerate(LENGTHS, 1):
            rates = [0.2 + 0.1 * np.cos(year + season), 0.15 * season, 0.3]
            total = mortality(year) + np.zeros((2, 1, 1))
            for fleet, rate in enumerate(rates):
                total[AREAS[fleet]] += rate * killed(fleet, year)
            mean = numbers * (1 - np.exp(-total * length)) / total
            _print_season(rows, (year, era, season), numbers, mean, rates, spawners)
            if season == 2 and year <= LAST:
                seen = float((numbers * np.exp(-total * 0.25) * MET[3] * 0.9 * MASS)[0].sum())
                values = [seen, SURVEY_Q * seen * np.exp(0.1 * (-1) ** year), SURVEY_Q * seen, SURVEY_Q, 0.2, 1]
                rows["index"].append(line(4, "Survey", 1, year, 2, 7, values))
            numbers = numbers * np.exp(-total * length)
        numbers = np.dstack([np.zeros((2, 2)), numbers[..., :-2], numbers[..., -2:].sum(axis=2)])
        numbers = numbers + np.array([-1, 1])[:, None, None] * numbers[0] * MOVING
    return rows


def _print_season(rows, when, numbers, mean, rates, spawners):
    year, era, season = when
    for area in (0, 1):
        totals = []
        for fleet, rate in enumerate(rates):
            shares = (MET[fleet], killed(fleet, year), MET[fleet] * kept(fleet, year))
            catches = [rate * (AREAS[fleet] == area) * mean[area] * share for share in shares]
            totals += [float((catch * weight).sum()) for weight in (MASS, 1) for catch in catches]
            totals.append(float(rate * (AREAS[fleet] == area)))
            for sex in (1, 2) if AREAS[fleet] == area else ():
                rows["catch"].append(line(area + 1, fleet + 1, sex, sex, year, season, era, catches[1][sex - 1]))
        rows["series"].append(line(area + 1, year, era, season, spawners[area] if season == 1 else "_", totals))
        for sex in (1, 2):
            cell = line(area + 1, 1, sex, 1, 1, sex, year, season)
            rows["numbers"] += [line(cell, "B", era, numbers[area, sex - 1]), line(cell, "M", era, 0 * AGES)]
            rows["mortality"].append(line(cell, mortality(year)[sex - 1]))
    for fleet, sex in np.ndindex(4, 2):
        printed = {"Asel2": MET[fleet], "bodywt": MASS[sex] * (0.9 if fleet == 3 else 1)}
        if year == LAST + 1 and fleet < 3:
            met, dead, landed = MET[fleet], killed(fleet, year), MET[fleet] * kept(fleet, year)
            printed |= {"sel_nums": met, "dead_nums": dead, "sel*ret_nums": landed}
            printed |= {"sel*wt": met * MASS[sex], "dead*wt": dead * MASS[sex], "sel*ret*wt": landed * MASS[sex]}
        rows["selex"] += [line(f, fleet + 1, year, season, sex + 1, sex + 1, "label", v) for f, v in printed.items()]


def report(curve=3, regime=1.0, old=False):
    """If `old`, it has the names of 3.24, no catch at age in its forecast, and M by year only as an unfished Z."""
    rows, ages = _run(curve, regime), line(AGES)
    sex, platoon = ("Gender", "SubMorph") if old else ("Sex", "Platoon")
    parameters = {
        "NatM_p_1_Fem_GP_1_BLK1repl_2004": 0.36,
        "Eggs/kg_inter_Fem": 1,
        "MoveParm_A_seas_2_GP_1from_1to_2": -2,
    }
    parameters |= {"SR_LN(R0)": np.log(R0), **CURVES[curve][0], "SR_sigmaR": 0.5, "SR_autocorr": 0}
    totals = [f"{kind}({unit})" for unit in "BN" for kind in ("sel", "dead", "retain")] + ["F"]
    cell = f"Area Bio_Pattern {sex} BirthSeas {platoon} Morph Yr Seas"
    natural = [f"{cell} {ages}", *rows["mortality"]]
    if old:
        natural = [f"Bio_Pattern Gender BirthSeas Seas {ages}"]
        natural += [line(1, n + 1, 1, season + 1, mortality(END)[n]) for n, season in np.ndindex(2, 2)]
    sections = {
        "DEFINITIONS": [
            "N_seasons: 2",
            line("Season_Durations:", list(LENGTHS)),
            "Fleet_name: Trawl Lines 3rd/shrimp Survey",
        ],
        "LIKELIHOOD": ["TOTAL 1"],
        "PARAMETERS": ["Num Label Value", *(line(n, *pair) for n, pair in enumerate(parameters.items(), 1))],
        "MOVEMENT": [f"Seas GP Source_area Dest_area {ages}", line(2, 1, 1, 2, MOVING), line(2, 1, 1, 1, 1 - MOVING)],
        "TIME_SERIES": [
            line("Area Yr Era Seas SpawnBio", [f"{t}:_{n}" for n in (1, 2, 3) for t in totals]),
            *rows["series"],
        ],
        "SPAWN_RECRUIT": [
            f"Function: {curve}",
            "year spawn_bio exp_recr with_env adjusted pred_recr"
            if old
            else "Yr SpawnBio exp_recr with_regime bias_adjusted pred_recr",
            line("Virg", B0, [R0] * 4),
            *rows["recruits"],
        ],
        "INDEX_2": ["Fleet Fleet_name Area Yr Seas Month Vuln_bio Obs Exp Calc_Q SE Use", *rows["index"]],
        "AGE_SELEX": [
            "Asel_is_age_selectivity_alone",
            f"Factor Fleet Yr Seas {sex} Morph Label {ages}",
            *rows["selex"],
        ],
        "NUMBERS_AT_AGE": [f"{cell} Beg/Mid Era {ages}", *rows["numbers"]],
        "CATCH_AT_AGE": [
            f"Area Fleet {sex} Morph Yr Seas Era {ages}",
            *(row for row in rows["catch"] if not (old and "FORE" in row)),
        ],
        "Natural_Mortality": natural,
        "Z_AT_AGE_Annual_1": [f"Bio_Pattern {sex} Year {ages}", *rows["unfished"]],
    }
    lines = ["#V3.24U" if old else "#V3.30.21.00;_safe", "Convergence_Level: 1e-05 is_final_gradient", ""]
    lines += [*(f"Y {name}" for name in sections), ""]
    for name, table in sections.items():
        lines += [name, *table, ""]
    return "\n".join(lines) + "\n"
