"""A brief's tables: the scorecard, each sector's outcome, and the votes."""

from collections.abc import Callable, Mapping, Sequence

from hcrlab.exports.brief.layout import BriefTable, Cell, Text
from hcrlab.exports.brief.options import Option
from hcrlab.exports.minutes import VoteCount
from hcrlab.exports.table import judgements
from hcrlab.exports.wording import standings
from hcrlab.language import tr
from hcrlab.performance.verdict import NONE, Change

Shorten = Callable[[str], str]

MARKS = {"better": "▲", "worse": "▼", "same": "≈"}
SECTOR_MEASURES = ("catch_mean", "catch_bad_year", "tac_first", "effort_first", "value_mean")


def _headings(*words: str) -> list[Cell]:
    return [[Text(heading, "strong")] for heading in words]


def _lettered(option: Option) -> str:
    return option.with_standing(option.letter)


def scorecard(options: Sequence[Option], name: Shorten, text: Shorten) -> BriefTable:
    first = options[0].verdict
    keys = ("catch_mean", "aav", first.risk)
    measures = (f"{first.changes[key].label} ({first.changes[key].unit})" for key in keys)
    rows = [_headings(tr("Option"), *measures, tr("Verdict"))]
    for option in options:
        figures = [
            [Text(change.value, "strong"), *[Text(change.words, change.direction)] * option.is_compared]
            for change in map(option.verdict.changes.__getitem__, keys)
        ]
        said = [Text(option.verdict.finding, "strong")] * (option.comparison.baseline is not None)
        if judged := judgements(option.comparison, option.number):
            # The misses come first, so that they outlast a cut.
            lines = standings(option.rule.rule, sorted(judged, key=lambda one: one.met is not False))
            missing = option.verdict.missed and not option.rule.rule.never_fishes
            said.append(Text(text(". ".join(lines)), "worse" if missing else "cell"))
        rows.append([[Text(name(option.rule.label), "cell", option.letter)], *figures, said])
    return BriefTable([22, 14, 14, 15, 35], rows)


def sectors(options: Sequence[Option], fleets: Sequence[str], measures: int, name: Shorten) -> BriefTable:
    """`measures` is the most that a sector gets."""
    definition = options[0].comparison.futures.fishery.definition
    rows = [_headings(tr("Sector"), tr("Outcome"), *map(_lettered, options))]
    for fleet in fleets:
        each = [option.by_sector[fleet].changes for option in options]
        keys = [key for key in SECTOR_MEASURES if all(key in changes for changes in each)][:measures]
        for key in keys:
            label, change = name(definition.plain_label(definition.fleets[fleet])), each[0][key]
            figures = [_marked(changes[key], option) for changes, option in zip(each, options, strict=True)]
            about = Text(f"{change.label}, {change.unit}", "cell")
            rows.append([[Text(label if key == keys[0] else "", "strong")], [about], *figures])
    return BriefTable([28, 28, *(10 + 4 * (option.is_baseline or option.is_adopted) for option in options)], rows)


def _marked(change: Change, option: Option) -> Cell:
    if not option.is_compared:
        return [Text(change.value, "cell")]
    if change.on_average:  # an arrow beside a figure that has not moved would look like a mistake
        return [Text(change.value, "cell"), Text(change.words, change.direction)]
    return [Text(f"{change.value}\u00a0{MARKS[change.direction]}", change.direction)]


def votes(
    options: Sequence[Option], counts: Mapping[int, Mapping[str, VoteCount]], shown: Sequence[str], name: Shorten
) -> BriefTable:
    """The last row is of all the sectors, whether shown or not."""

    def cell(*given: VoteCount) -> Cell:
        return [Text(str(VoteCount(*map(sum, zip(*given, strict=True)))) if given else NONE, "cell")]

    each = [counts.get(option.number, {}) for option in options]
    rows = [_headings(tr("Sector"), *map(_lettered, options))]
    for sector in shown:
        cells = (cell(by_sector[sector]) if sector in by_sector else cell() for by_sector in each)
        rows.append([[Text(name(sector), "strong")], *cells])
    rows.append([[Text(tr("Everyone"), "strong")], *(cell(*by_sector.values()) for by_sector in each)])
    return BriefTable([28, *[72 / len(options)] * len(options)], rows)
