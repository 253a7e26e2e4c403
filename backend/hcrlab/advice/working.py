"""A real TAC, and how it came about."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from pydantic import BaseModel, Field

from hcrlab.advice import exceptional
from hcrlab.advice.assessed import data_for
from hcrlab.advice.catch_options import CatchOptions, catch_options, doubts, require_forecast
from hcrlab.advice.data import Data, Given, LackingError, read_data, series_of, series_used
from hcrlab.advice.example import example_for, example_rule
from hcrlab.advice.lengths import LengthFrequencies
from hcrlab.advice.needs import Window, fallbacks, windows_of
from hcrlab.advice.plausibility import slips
from hcrlab.advice.wording import amount_of, finding, tonnes
from hcrlab.arrays import Floats, log_of
from hcrlab.engine.loop import expected_under
from hcrlab.errors import InputError, refuse
from hcrlab.fishery import Fishery
from hcrlab.fishery.tables import Columns
from hcrlab.language import tr
from hcrlab.loading import load
from hcrlab.performance.replay import Line, lines_of
from hcrlab.reading import Options
from hcrlab.rules import Observations, Rule, Step
from hcrlab.rules.at_age import AtAge
from hcrlab.rules.constraints import (
    FAILED,
    HELD,
    INCOMPLETE,
    WAITING,
    TacDecision,
    changed_from,
    decide,
    delayed,
    explanations,
    watched,
)
from hcrlab.rules.description import describe
from hcrlab.rules.observations import MEAN_LENGTH
from hcrlab.rules.sectors import effort_in_words, fleet_limits, of_effort
from hcrlab.rules.series import slope

DATA_EVENTS = INCOMPLETE | HELD | FAILED


class Trend(BaseModel):
    """A series that the rule uses, with the regression through its last years if it takes one."""

    label: str
    unit: str = Field(description="`tonnes` or `index`, in every language")
    years: list[int]
    values: list[float | None]
    used: list[int]
    line_years: list[int] = []
    line: list[float] = []

    def unit_in_words(self) -> str:
        return tr("tonnes") if self.unit == "tonnes" else tr("index")


class Advised(BaseModel):
    """A real TAC, and how it came about."""

    year: int = Field(description="Whose TAC this is")
    """The year whose TAC this is."""
    tac: float | None = Field(description="Null only if the rule sets effort, with no TAC beside it")
    """The TAC. None only if the rule sets effort, with no TAC beside it."""
    last_tac: float | None
    """The TAC of the year before, if it is known."""
    effort: float | None = Field(None, description="The limit that a rule sets: 1 is the effort of the last past year")
    last_effort: float | None = None
    """The effort limit of the year before."""
    effort_in_words: str = ""
    """The effort limit, as a stakeholder reads it."""
    fleet_limits: list[str] = Field([], description="Each fleet's limits on effort and size")
    sectors: dict[str, float] = Field(description="The TAC's split, by each fleet's label")
    description: str
    """The rule in words."""
    steps: list[Line]
    """The working, line by line."""
    catch_options: CatchOptions | None = Field(None, description="If the rule makes a short-term forecast")
    """The table of catch options, if the rule makes a short-term forecast."""
    limits: list[str] = Field(description="Those that bound")
    """The limits that changed the TAC, in words."""
    fallbacks: list[str] = Field(description="What was missing, and what was done about it")
    notes: list[str]
    """Doubts about the data, and how they were read."""
    trends: list[Trend]
    """The series that the rule used, with any regression through them."""
    exceptional: exceptional.Exceptional
    """The check of the data against the range that simulations predict."""
    data: Columns
    """The data, as columns by name."""
    labels: dict[str, str] = Field(description="Of the data's columns")
    """The labels of the data's columns."""
    sector_labels: dict[str, str] = Field({}, description="Each of `sectors` in plain words")
    glossary: dict[str, str] = Field({}, description="The fishery's own abbreviations")
    adopted_despite: list[str] = Field(
        [], description="What stood against the rule when it was adopted, and why it was"
    )
    example: str | None = Field(None, description="Where the data come from, if this is only a worked example")

    @property
    def amount(self) -> float:
        """What the rule sets."""
        return (self.tac or 0.0) if self.effort is None else self.effort

    @property
    def last_amount(self) -> float | None:
        return self.last_tac if self.effort is None else self.last_effort

    def shown(self, amount: float) -> str:
        return amount_of(amount, self.effort is not None)

    def worded(self, words: str) -> str:
        """Words on the TAC, as they apply to what the rule sets."""
        return words if self.effort is None else of_effort(words)

    def finding(self) -> str:
        """The advice in one sentence."""
        return self.worded(
            finding(self.year, self.amount, self.last_amount, self.effort_in_words or self.shown(self.amount))
        )


def advise(
    fishery: Fishery | str | Path,
    rule: Rule | str | None = None,
    data: Given | str | Path | None = None,
    *,
    last_tac: float | None = None,
    year: int | None = None,
    options: Options | None = None,
    example: bool = False,
    assessment: AtAge | None = None,
    lengths: str | Path | None = None,
) -> Advised:
    """Apply a rule to real data, and give the TAC that it sets, with its working.

    - `data`: the path of a table, or columns by name: "year", and the series that the rule uses.
    - `last_tac`: the TAC of the year before, in tonnes, in place of the data's.
    - `year`: the year whose TAC is wanted. By default the one that follows the data.
    - `options`: how to read a table, as a `hcrlab.reading.Options`, where that cannot be told from the file.
    - `example`: in place of data, take the fishery's worked example, or for any other rule one simulated future.
    - `assessment`: for a rule that forecasts, the assessment by age to start from. By default it is the fishery's own.
      Such a rule needs no data.
    - `lengths`: the path of a table of the numbers caught at length, from which each year's mean length is found.
    - `fishery` and `rule` are as in `evaluate`.
    """
    fishery = fishery if isinstance(fishery, Fishery) else load(fishery)
    if example and rule is None:
        rule = example_rule(fishery)
    rule = rule if isinstance(rule, Rule) else fishery.rule(rule)
    if example:
        if not (data is None and last_tac is None and year is None and assessment is None and lengths is None):
            raise InputError("example", tr("A worked example brings its own data, last TAC and year."))
        return advise_on(rule, *example_for(fishery, rule))
    if data is None and not rule.needs_ages:
        raise InputError("data", tr("Give a table, or ask for the worked example."))
    notes: list[str] = []
    given = read_data(fishery, Path(data), options or Options(), notes) if isinstance(data, str | Path) else data
    if lengths is not None:
        if MEAN_LENGTH not in series_used(rule, fishery.context):
            raise InputError("lengths", tr("this has no effect, since the rule uses no lengths"))
        measured = LengthFrequencies.read(Path(lengths), options or Options())
        given = measured.added_to(given or {}, getattr(rule, "capture_length", 0.0), notes)
    advised = advise_on(rule, data_for(rule, fishery, given or {}, last_tac, year, assessment))
    advised.notes += notes
    return advised


def decision_on(rule: Rule, data: Data, seen: Observations) -> TacDecision:
    horizon = max(data.year - data.fishery.first_projection_year, 1)
    return decide(rule, seen, expected_under(rule, data.fishery, horizon, data.years_of(rule.exception_index)))


def advise_on(rule: Rule, data: Data, example: str | None = None) -> Advised:
    fishery, seen = data.fishery, data.observations()
    rule.check(fishery.context)
    rule.require_real()
    windows = windows_of(rule, data)
    require_forecast(rule, data)
    decision, last = decision_on(rule, data, seen), float(data.series[rule.sets][-1])
    tac, events = float(decision.tac[0]) if rule.has_tac else None, int(decision.events[0])
    effort, known_last = float(decision.amount[0]) if rule.sets_effort else None, None if np.isnan(last) else last
    missing = fallbacks(rule, windows, data)
    if events & HELD and np.isnan(last):
        said = tr("The data allow no advice, so the TAC of {year} is needed, to be kept.", year=data.year - 1)
        field = "data" if rule.sets_effort else "last_tac"
        refuse([LackingError(field, rule.worded(said)), *(LackingError("data", why) for why in missing)])
    checked = exceptional.check(rule, data)
    if rule.has_effect("exception_index") and rule.exception_index not in [series.index for series in checked.series]:
        missing.append(tr("The index for exceptional circumstances could not be judged, so no response was made."))
    happened = explanations(rule, events)
    definition = fishery.definition
    return Advised(
        year=data.year,
        tac=tac,
        last_tac=None if rule.sets_effort else known_last,
        effort=effort,
        last_effort=known_last if rule.sets_effort else None,
        effort_in_words="" if effort is None else effort_in_words(fishery.context, effort),
        fleet_limits=list(fleet_limits(rule, fishery.context, effort)),
        sectors=split(fishery, rule, tac),
        description=describe(rule, fishery.context),
        steps=lines_of(list(_steps(rule, data, seen, decision))),
        catch_options=catch_options(rule, data, seen, tac),
        limits=[words for event, words in happened.items() if not event & DATA_EVENTS],
        fallbacks=missing + [words for event, words in happened.items() if event & DATA_EVENTS],
        notes=[*dict.fromkeys(slips(windows, data)), *data.notes, *doubts(rule, data, seen), *_notes(rule, data)],
        trends=_trends(windows, data),
        exceptional=checked,
        data=data.columns(),
        labels=series_of(fishery),
        sector_labels={fleet.label: definition.plain_label(fleet) for fleet in definition.fleets.values()},
        glossary={
            definition.translated(term): definition.translated(meaning) for term, meaning in definition.glossary.items()
        },
        example=example,
    )


def split(fishery: Fishery, rule: Rule, tac: float | None) -> dict[str, float]:
    amounts: dict[str, float] = {}
    for name, share in rule.shared_out(fishery.context.shares).items() if tac is not None else ():
        label = fishery.definition.fleets[name].label
        amounts[label] = amounts.get(label, 0) + share * (tac or 0)
    return amounts


def _steps(rule: Rule, data: Data, seen: Observations, decision: TacDecision) -> Iterator[Step]:
    if not decision.events[0] & WAITING:
        yield from decision.advice.working()
        yield rule.step(tr("TAC before the limits"), decision.advice.amount)
        last = changed_from(rule, decision.advice, seen)
        for label, change in (
            (tr("Least that the limit on change allows"), rule.max_decrease and -rule.max_decrease),
            (tr("Most that the limit on change allows"), rule.max_increase),
        ):
            if change is not None and last[0] > 0:
                yield rule.step(label, last * (1 + change))
        bare = rule.model_copy(
            update=dict.fromkeys(("survey_trigger", "survey_limit", "missing_cut", "closure_status"))
        )
        if (limited := decide(bare, seen).amount)[0] != decision.amount[0]:
            yield rule.step(tr("TAC within the limits"), limited)
        if rule.has_effect("survey_index"):
            survey = series_of(data.fishery)[rule.survey_index or ""]
            yield Step(tr("Latest {series}", series=survey), watched(rule, delayed(rule, seen)))
    yield rule.step(tr("TAC for {year}", year=data.year), decision.amount)


def _notes(rule: Rule, data: Data) -> Iterator[str]:
    fishery = data.fishery
    if rule.has_effect("survey_index") and rule.survey_index not in fishery.history.indices:
        yield tr(
            "Check that your {series} is on the scale of the simulated one, on which the trigger was tested.",
            series=series_of(fishery)[rule.survey_index or ""],
        )
    yield from rule.unit_warnings(fishery.context, data.series.__getitem__)
    if rule.carry_over or rule.borrowing:
        yield tr("The TAC is before anything that a sector has carried over or borrowed.")
    if type(rule).needs is Rule.needs:
        yield tr("This rule does not say which data it needs, so the table could not be checked against it.")
    if fishery.first_projection_year <= data.year < fishery.context.first_advice_year:
        agreed = fishery.definition.management.agreed_tacs[data.year - fishery.first_projection_year]
        yield tr(
            "The simulations take the TAC of {year} as already agreed, at {tac}.", year=data.year, tac=tonnes(agreed)
        )


def _trends(windows: list[Window], data: Data) -> list[Trend]:
    trends: dict[str, Trend] = {}
    for window in sorted(windows, key=lambda window: window.need.series in ("catch", "tac")):
        name = window.need.series
        if name in ("tac", "effort") and len(window.years) == 1:
            continue
        values = [None if np.isnan(value) else value for value in data.series[name].tolist()]
        unit = "tonnes" if name in ("catch", "tac", "assessed_biomass") else "index"
        years = list(range(data.first_year, data.year))
        trend = trends.setdefault(name, Trend(label=window.label, unit=unit, years=years, values=values, used=[]))
        trend.used = sorted({*trend.used, *window.years})
        if window.need.use != "level" and np.isfinite(line := _line(window, data)).all():
            trend.line_years, trend.line = list(window.years), line.tolist()
    return list(trends.values())


def _line(window: Window, data: Data) -> Floats:
    """The rule's own slope, through the mean of the values that it used."""
    logged = window.need.use == "log trend"
    values = log_of(window.values(data)) if logged else window.values(data).copy()
    known, rise = np.isfinite(values), slope(values[:, None], len(values), np.zeros(1, np.bool_))[0]
    if known.sum() < 2:
        return np.full(len(values), np.nan)
    x = np.arange(len(values))
    line: Floats = values[known].mean() + rise * (x - x[known].mean())
    return np.exp(line) if logged else line
