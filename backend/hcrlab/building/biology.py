"""A new fishery's biology at age: from its tables where there are any, and else from the form's curves."""

import numpy as np
from scipy.special import expit

from hcrlab.building.form import AGES, Form
from hcrlab.errors import InputError, refuse
from hcrlab.importing.uploads import PERCENTAGES, Chosen, Column, marked_as, unit_factor


def _required(form: Form, *names: str) -> list[float]:
    refuse(
        InputError(name, "this is required, unless a table gives it") for name in names if getattr(form, name) is None
    )
    return [getattr(form, name) for name in names]


def logistic(form: Form, name: str) -> dict[str, float]:
    half, nearly_all = _required(form, f"{name}_50", f"{name}_95")
    if nearly_all <= half:
        raise InputError(f"{name}_95", f"must be above the age for 50%, {half:g}")
    return {"half": half, "width": round(nearly_all - half, 9)}


def ages_of(form: Form, chosen: Chosen) -> range:
    if numbers := marked_as(chosen.blocks, "numbers"):
        return range(int(numbers.matrix.ages[0]), int(numbers.matrix.ages[-1]) + 1)
    if chosen.at_age:
        return range(min(c.keys[0] for c in chosen.at_age), max(c.keys[-1] for c in chosen.at_age) + 1)
    if (last := int(_required(form, "last_age")[0])) <= form.first_age:
        raise InputError("last_age", f"must be above the youngest age, {form.first_age}")
    return range(form.first_age, last + 1)


def check_ages(form: Form, ages: range) -> None:
    """An age that no fish reaches is most often a length, and would give a stock that barely spawns or is caught."""
    advice = "Give an age in years, not a length, or raise the oldest age"
    refuse(
        InputError(name, f"{age:g} is beyond the oldest age, {ages[-1]}. {advice}")
        for name in AGES
        if (age := getattr(form, name)) is not None and age > ages[-1]
    )
    if form.age_at_zero_length >= ages[-1] > 0:
        raise InputError("age_at_zero_length", f"must be below the oldest age, {ages[-1]}, or no fish has any mass")


def _from_column(column: Column, ages: range) -> list[float]:
    values = column.values(unit_factor(column.use.role, column.unit, column.place))
    refuse(column.missing(age, "Every age needs a value") for age in ages if age not in values)
    if column.use.role == "maturity":
        above = [place for place, age in enumerate(column.keys) if values.get(age, 0) > 1]
        refuse(InputError(column.series.where(n), PERCENTAGES) for n in above)
    return [values[age] for age in ages]


def at_age(name: str, form: Form, chosen: Chosen, ages: range) -> list[float]:
    if column := marked_as(chosen.at_age, name):
        return _from_column(column, ages)
    age = np.array(ages, float)
    if name == "natural_mortality":
        return _required(form, name) * len(ages)
    if name == "mass":
        largest, rate, coefficient = _required(form, "asymptotic_length", "growth_rate", "mass_coefficient")
        length = largest * -np.expm1(-rate * np.maximum(age - form.age_at_zero_length, 0))
        values = coefficient * length**form.mass_exponent / 1000
    else:
        curve = logistic(form, name)
        values = expit(np.log(19) * (age - curve["half"]) / curve["width"])
    return [float(f"{value:.8g}") for value in values]
