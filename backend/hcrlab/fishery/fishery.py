"""A fishery, checked and ready to simulate."""

import hashlib
import json
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from hcrlab.controls import Context
from hcrlab.errors import InputError, plain_errors, unknown
from hcrlab.fishery.definition import Definition, Preset
from hcrlab.fishery.history import History
from hcrlab.fishery.model import Model
from hcrlab.fishery.tables import Columns
from hcrlab.rules import Rule, families
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.files import RuleFile

REFERENCE_RULES = ("no-fishing", "current-tac")
WHERE = "fishery.toml, "


def check_definition(definition: Mapping[str, Any]) -> Definition:
    with plain_errors(WHERE):
        return Definition.model_validate(definition)


class Fishery:
    """Built from plain data, so that `Fishery(**fishery.document)` is an exact copy on any machine."""

    def __init__(self, definition: Mapping[str, Any], history: Columns) -> None:
        self.definition = check_definition(definition)
        self.document: dict[str, Any] = {"definition": definition, "history": history}
        self.digest = hashlib.sha256(json.dumps(self.document, default=str).encode()).hexdigest()
        self.name = self.definition.name
        self.history = History.of(history, self.definition)
        self.first_projection_year = self.history.years.stop
        self.context = _context(self.definition, self.history)
        self.models: dict[str, Model] = {}
        for om in self.definition.oms:
            with plain_errors(f"{WHERE}oms.{om}.overrides."):
                self.models[om] = self.definition.model_of(om)
        self.presets = self.definition.presets | self._reference_presets()
        self._rules: dict[str, Rule] = {}
        for name, preset in self.presets.items():
            with plain_errors(f"{WHERE}presets.{name}."):
                document = RuleFile(family=preset.family, parameters=preset.parameters)
                self._rules[name] = document.build(self.context)
        self._check_management()

    def __repr__(self) -> str:
        return f"<Fishery {self.name}: {self.definition.title}>"

    def rule(self, name: str | None = None, /, **changes: object) -> Rule:
        """A preset or a family, by default the fishery's own rule, with any parameters changed."""
        return self.candidate(name).rule.changed(changes, self.context)

    def candidate(self, name: str | None = None, changes: Mapping[str, object] | None = None) -> Candidate:
        name = self.definition.management.default_rule if name is None else name
        if preset := _match(name, self.presets):
            reference = preset in REFERENCE_RULES
            label, rule = self.presets[preset].label, self._rules[preset]
            found = Candidate(preset, label, rule, "reference" if reference else "candidate")
        elif family := _match(name, families()):
            found = Candidate(family, families()[family].title, RuleFile(family=family).build(self.context))
        else:
            raise unknown("rule", "rule", name, [*self.presets, *families()])
        return found.changed(changes or {}, self.context)

    def reference_rules(self) -> list[Candidate]:
        return [self.candidate(name) for name in REFERENCE_RULES]

    def choose_oms(self, names: Iterable[str] | None = None) -> tuple[str, ...]:
        """Operating models in the fishery's order; by default the reference set. A set's name means all of it."""
        oms = self.definition.oms
        chosen: set[str] = set()
        for name in ["reference"] if names is None else names:
            found = [om for om, about in oms.items() if name.lower() in (om.lower(), about.set)]
            if not found:
                raise unknown("oms", "operating model", name, oms)
            chosen.update(found)
        if not chosen:
            raise InputError("oms", "choose at least one operating model")
        return tuple(om for om in oms if om in chosen)

    def _reference_presets(self) -> dict[str, Preset]:
        tac = self.context.current_tac
        agreed = self.context.last_year + len(self.definition.management.agreed_tacs)
        closed, current = REFERENCE_RULES
        return {
            closed: Preset(label=f"No fishing after {agreed}", family="constant", parameters={"tac": 0}),
            current: Preset(label=f"Current TAC, {tac:,.6g} t", family="constant", parameters={"tac": tac}),
        }

    def _check_management(self) -> None:
        management = self.definition.management
        first, last = self.definition.start.year, self.first_projection_year
        if not first <= management.reference_year <= last:
            raise InputError(f"{WHERE}management.reference_year", f"must be from {first} to {last}")
        if not any(om.set == "reference" for om in self.definition.oms.values()):
            raise InputError(f"{WHERE}oms", "at least one operating model must be in the reference set")
        with plain_errors(f"{WHERE}management.default_"):
            self.candidate()


def _match(name: str, names: Iterable[str]) -> str | None:
    return next((known for known in names if known.lower() == name.lower()), None)


def _context(definition: Definition, history: History) -> Context:
    agreed = definition.management.agreed_tacs
    largest = float(np.nanmax([*history.catch.sum(axis=1), *history.tac, *agreed])) or 1.0
    fifth = 10.0 ** math.floor(math.log10(largest)) / 5
    return Context(
        indices={name: index.label for name, index in definition.indices.items()},
        about={name: index.description for name, index in definition.indices.items()},
        surveys=frozenset(name for name, index in definition.indices.items() if index.survey),
        fleets={name: fleet.label for name, fleet in definition.fleets.items()},
        first_year=history.years[0],
        last_year=history.years[-1],
        current_tac=agreed[-1],
        catch_scale=math.ceil(largest / fifth) * fifth,
    )
