"""A parameter's name for people, from its dotted key."""

from hcrlab.fishery.definition import Definition

WORDS = {
    "recruitment.unfished_spawning_biomass": "unfished spawning biomass",
    "recruitment.steepness": "steepness",
    "recruitment.residuals.values": "recruitment",
    "recruitment.area_variation.values": "the share of recruits",
    "start.depletion": "the stock's status in the first year",
    "start.harvest_rate": "the harvest rate before the first year",
    "biology.natural_mortality": "natural mortality",
    "selectivity.half": "the point of 50% selectivity",
    "selectivity.width": "the width of selectivity",
    "selectivity.decline": "the decline in selectivity",
    "selectivity.shift.values": "the shift in selectivity",
    "selectivity.tilt.values": "the tilt in selectivity",
}


def parameter_label(definition: Definition, name: str) -> str:
    """Such as "the width of selectivity (Trawl, Females)". Fleets, indices, stocks and areas go by their labels."""
    parts, owners, population = name.split("."), [], definition.population
    if parts[0] in ("fleets", "indices"):
        gear = getattr(definition, parts[0]).get(parts[1])
        owners, parts = [definition.translated(gear.label) if gear else parts[1]], parts[2:]
    groups = (population.stocks, population.sexes, population.areas, population.morphs)
    grouped = {member for group in groups for member in group}
    count = next((n for n, part in enumerate(parts) if part in grouped or part.isdigit()), len(parts))
    if "values" in parts:
        count = parts.index("values") + 1
    key, which = ".".join(parts[:count]), parts[count:]
    year = f" in {which.pop()}" if "values" in parts and which else ""
    unsaid = {"all", *(group[0] for group in groups if len(group) == 1)}
    owners += [f"entry {int(p) + 1}" if p.isdigit() else definition.label(p) for p in which if p not in unsaid]
    words = WORDS.get(key, key.removeprefix("biology.").replace(".", " ").replace("_", " "))
    return words + year + f" ({', '.join(owners)})" * bool(owners)
