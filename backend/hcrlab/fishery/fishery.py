"""A fishery, checked and ready to simulate."""

import hashlib
from collections.abc import Iterable, Mapping
from functools import cached_property, partial
from typing import Any

import orjson

from hcrlab.arrays import Floats
from hcrlab.errors import InputError, noted, plain_errors, refuse, unknown
from hcrlab.fishery.checks.parts import (
    RECENT,
    REFERENCE_RULES,
    WHERE,
    checked_draft,
    context_of,
    fbar_problems,
    management_problems,
    name_among,
    preset_rules,
    read_estimates,
    stated_models,
)
from hcrlab.fishery.checks.period_checks import period_problems
from hcrlab.fishery.definition import Preset
from hcrlab.fishery.estimates import FILE as ESTIMATES
from hcrlab.fishery.estimates import Estimates, Fitted, digest_of, with_values
from hcrlab.fishery.history import History
from hcrlab.fishery.import_report import ImportReport
from hcrlab.fishery.model import Model
from hcrlab.fishery.tables import Columns, Compositions
from hcrlab.fishery.unfitted_data import with_recruitment_fit
from hcrlab.fishery.what_ifs import WhatIfTest, what_ifs_of
from hcrlab.language import current_language, tr
from hcrlab.rules import Rule, families
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.files import RuleFile
from hcrlab.rules.standard import standard_rules

FEATURED = 4


class Fishery:
    """A fishery that has been checked: its operating models, history, rules and objectives. `load` gives one.

    It keeps the plain data that it was built from, so `Fishery(**fishery.document)` is an exact copy on any machine.
    """

    def __init__(
        self,
        definition: Mapping[str, Any],
        history: Columns,
        compositions: Compositions | None = None,
        estimates: Mapping[str, Any] | None = None,
        version: int | None = None,
    ) -> None:
        self.version = version  # of a fishery that is kept in the database
        draft = checked_draft(definition)
        self.definition = draft.parts
        """Its fishery.toml as it was written, with each key as an attribute, such as `management.years`."""
        self.name = self.definition.name
        """Its short name."""
        problems: list[InputError] = []
        self.stated = stated_models(draft, problems)  # the definition with each model's overrides: where a fit starts
        with noted(problems):
            self.estimates = read_estimates(estimates)
        with noted(problems):
            self.history = History.of(history, self.definition)
            """Its past catches, TACs and indices."""
            self.context = context_of(self.definition, self.history, self.stated.values())
            """The `Context` that its rules are given."""
            self._presets: dict[str, dict[str, Preset]] = {}  # by language
            self._rules = preset_rules(self.presets, self.context, problems)
            problems += management_problems(self.definition, self.history)
            problems += fbar_problems(self.definition, self.context)
            problems += period_problems(self.definition, self.stated, self.history)
        refuse(problems)
        with plain_errors(f"{WHERE}management.default_rule, "):
            self.candidate()
        self.document: dict[str, Any] = {"definition": definition, "history": history}
        """The plain data that it was built from."""
        self.document |= {key: part for key, part in (("compositions", compositions), ("estimates", estimates)) if part}
        try:
            self.digest = hashlib.sha256(orjson.dumps(self.document, default=str)).hexdigest()
        except TypeError as error:
            raise InputError("fishery", f"holds a value that cannot be stored: {error}") from None
        self.compositions = compositions or {}
        self.first_projection_year = self.history.years.stop
        """The year after the history."""
        self.indices = {name: index for name, index in self.definition.indices.items() if not index.ended}
        """The indices that a rule may use, by name."""
        self.fits = {
            om: fit for om, fit in self.estimates.oms.items() if om in self.stated and fit.digest == self.stamp(om)
        }
        """The fit of each operating model that has one which is up to date."""
        planned = {om: m if m.fit else with_recruitment_fit(m, self.history) for om, m in self.stated.items()}
        self.fittable = {om: model for om, model in planned.items() if model}  # each with its plan for a fit
        self.models = {om: self.simulated(om) for om in self.stated}
        """Each operating model by name, as it is run: with its overrides, and at the estimates of its fit."""
        for om, about in self.definition.oms.items():
            with noted(problems, f"{WHERE}oms.{om}.assumptions."):
                about.assumptions.check(self.context)
                # Whether there is a fit to draw from is not known until the fishery has been fitted.
                about.assumptions.model_copy(update={"parameter_uncertainty": 0.0}).require_effect_in(self)
        refuse(problems)
        sexes = [model.spawning_sexes for model in self.models.values()]
        self.spawning_sexes = sexes[0] if all(pairs == sexes[0] for pairs in sexes) else []  # those of every model

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Fishery, **self.document, version=self.version), ()

    def __repr__(self) -> str:
        return f"<Fishery {self.name}: {self.definition.title}>"

    @property
    def presets(self) -> dict[str, Preset]:
        """Its named rules: its own, then the reference rules and the standard ones, in the present language."""
        if (language := current_language()) not in self._presets:
            self._presets[language] = self._own_presets() | self._reference_presets() | self.standard_presets
        return self._presets[language]

    @property
    def what_ifs(self) -> dict[str, WhatIfTest]:
        """The standard robustness tests that apply to it, with their labels in the present language."""
        return what_ifs_of(self)

    @property
    def landings(self) -> Floats:
        """The past catches in tonnes, (year, fleet or a fleet's stock), from the model's start."""
        return self.history.landings_from(self.definition.start.year)

    @property
    def years_kept(self) -> int:
        """Every evaluation copies the past, so only as much is kept as a plot or a statistic reaches back to."""
        management = self.definition.management
        return max(
            RECENT, self.first_projection_year - min([management.reference_year, *(management.cpue_years or ())])
        )

    def stamp(self, om: str, history: Columns | None = None, compositions: Compositions | None = None) -> str:
        """What a fit of this model to these data, by default the fishery's own, is marked with."""
        columns, years = history or self.document["history"], len(self.history.years)
        data = {name: values[:years] for name, values in columns.items() if name != "tac"}
        return digest_of(self.stated[om], data, compositions or self.compositions)

    def with_fits(self, fits: Mapping[str, Fitted]) -> "Fishery":
        stamped = {om: fit.model_copy(update={"digest": self.stamp(om)}) for om, fit in fits.items()}
        estimates = Estimates(format=1, oms=self.fits | stamped).model_dump(exclude_defaults=True)
        return Fishery(
            self.document["definition"], self.document["history"], self.compositions, {"format": 1} | estimates
        )

    def with_data(self, history: Columns, compositions: Compositions | None = None) -> "Fishery":
        """The same fishery with its data in another form, for which its fits still hold."""
        return Fishery(self.document["definition"], history, compositions).with_fits(self.fits)

    def with_report(self, report: ImportReport) -> "Fishery":
        definition = self.document["definition"] | {"imported": report.model_dump(exclude_defaults=True)}
        return Fishery(**self.document | {"definition": definition})

    def why_unfitted(self, om: str) -> str | None:
        """Why the operating model `om` cannot be run; None if it needs no fit, or has one that holds."""
        if om in self.fits and self.fits[om].converged:
            return None
        earlier = self.estimates.oms.get(om)
        if self.stated[om].fit is None and not (om in self.fittable and earlier and earlier.recruitment_only):
            return None
        if om in self.fits:
            return tr("its fit failed ({problems})", problems="; ".join(self.fits[om].problems))
        if om in self.estimates.oms:
            return tr("the model or the data have changed since its fit")
        return tr("it has not been fitted")

    def ignores_indices(self, om: str) -> bool:
        """Whether a model runs as it is stated, though a fit could tell its recent recruitment from real indices."""
        return om in self.fittable and om not in self.fits and not self.why_unfitted(om)

    def require_fitted(self, om: str) -> None:
        """Starting values, or a fit that failed or is out of date, must never pass for a model."""
        if why := self.why_unfitted(om):
            raise InputError("oms", tr("{om} cannot be used: {why}. Run `hcrlab fit`", om=om, why=why))

    def simulated(self, om: str, drawn: Mapping[str, Any] | None = None) -> Model:
        """A model at its estimates, or at values drawn around them, without the indices that have ended."""
        try:
            model = with_values(
                self.stated[om], (self.fits[om].values() if om in self.fits else {}) | dict(drawn or {})
            )
        except (AttributeError, TypeError):
            raise InputError(ESTIMATES, f"an estimate of {om} names no part of the model. Run `hcrlab fit`") from None
        indices = {name: model.indices[name] for name in self.indices}
        return model.model_copy(update={"indices": indices})

    def rule(self, name: str | None = None, /, **changes: object) -> Rule:
        """A rule for this fishery.

        - `name`: that of a preset or a family. By default the fishery's own rule.
        - `changes`: parameters to change, as in `multiplier=0.9`. A key with a dot goes in a dict, as in
          `**{"weights.cpue_tib": 0}`.
        """
        return self.candidate(name).rule.changed(changes, self.context)

    def candidate(self, name: str | None = None, changes: Mapping[str, object] | None = None) -> Candidate:
        name = self.definition.management.default_rule if name is None else name
        if preset := name_among(name, self.presets):
            reference = preset in REFERENCE_RULES
            label, rule = self.presets[preset].label, self._rules[preset]
            candidate = Candidate(preset, label, rule, "reference" if reference else "candidate")
        elif family := name_among(name, families()):
            candidate = Candidate(family, tr(families()[family].title), RuleFile(family=family).build(self.context))
        else:
            raise unknown("rule", "rule", name, [*self.presets, *families()])
        return candidate.changed(changes or {}, self.context)

    def featured_rules(self) -> list[Candidate]:
        """The default rule, and the fishery's other main ones."""
        presets = self.definition.presets
        names = [name for name, preset in presets.items() if preset.featured] or list(presets)[:FEATURED]
        return list({rule.name: rule for rule in map(self.candidate, [None, *names])}.values())

    def reference_rules(self) -> list[Candidate]:
        return [self.candidate(name) for name in REFERENCE_RULES]

    @cached_property
    def _reference_set(self) -> tuple[str, ...]:
        return self.choose_oms(["reference"])

    def choose_oms(self, names: Iterable[str] | None = None) -> tuple[str, ...]:
        """The operating models that some `names` stand for, in the fishery's order. By default the reference set.

        A name is that of a model, a group or a set.
        """
        oms = self.definition.oms
        if names is None:
            return self._reference_set
        chosen: set[str] = set()
        for name in names:
            matching = [
                om for om, about in oms.items() if name.lower() in (om.lower(), about.set, (about.group or om).lower())
            ]
            if not matching:
                raise unknown("oms", "operating model", name, oms)
            chosen.update(matching)
        if not chosen:
            raise InputError("oms", tr("choose at least one operating model"))
        return tuple(om for om in oms if om in chosen)

    @property
    def standard_presets(self) -> dict[str, Preset]:
        """The field's rules, but for any whose name the fishery has given to one of its own."""
        every = standard_rules(self.context, self.definition.reference_points.target_harvest_rate)
        presets = self.definition.presets
        return {name: Preset(**rule._asdict()) for name, rule in every.items() if not name_among(name, presets)}

    def _own_presets(self) -> dict[str, Preset]:
        said = self.definition.translated
        return {
            name: preset.model_copy(
                update={key: said(getattr(preset, key)) for key in ("label", "description", "source")}
            )
            for name, preset in self.definition.presets.items()
        }

    def _reference_presets(self) -> dict[str, Preset]:
        tac = self.context.current_tac
        agreed = self.context.last_year + len(self.definition.management.agreed_tacs)
        closed, current = REFERENCE_RULES
        return {
            closed: Preset(label=tr("No fishing after {year}", year=agreed), family="constant", parameters={"tac": 0}),
            current: Preset(label=tr("Current TAC, {tac:,.6g} t", tac=tac), family="constant", parameters={"tac": tac}),
        }
