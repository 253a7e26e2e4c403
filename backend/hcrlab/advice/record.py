"""A year's advice as it is kept: the data, the rule, the working, and any override."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import Literal, Self

from pydantic import BaseModel, Field, model_validator

from hcrlab.advice.working import Advised, split
from hcrlab.controls import Context
from hcrlab.errors import ConflictError, InputError, checked_text
from hcrlab.fishery import Fishery
from hcrlab.fishery.values import Section
from hcrlab.language import ENGLISH, LANGUAGES, current_language, tr, tr_noop
from hcrlab.language_choice import in_language
from hcrlab.rules import Rule
from hcrlab.rules.candidate import Candidate
from hcrlab.rules.files import RuleFile
from hcrlab.rules.sectors import fleet_limits
from hcrlab.version import __version__

UNVERSIONED = tr_noop("as bundled or in its folder")


class Override(Section):
    """An agreed response to exceptional circumstances."""

    action: Literal["cut", "raise", "close"]
    share: float = Field(0, ge=0, le=10, description="A fraction of the rule's TAC: 0.2 is 20%")
    reason: str = Field(max_length=10_000)

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        checked_text(self.reason, "reason")
        if self.action != "close" and not 0 < self.share <= (1 if self.action == "cut" else 10):
            raise InputError("share", tr("must be above 0, and for a cut at most 100%"))
        return self

    def applied(self, tac: float) -> float:
        return tac * {"cut": 1 - self.share, "raise": 1 + self.share, "close": 0}[self.action]


class Translation(BaseModel):
    """The parts of a record that hold words."""

    fishery: str
    rule_label: str
    advised: Advised
    fleet_limits: list[str] = []


class Record(BaseModel):
    fishery: str = Field(description="Its title")
    rule_label: str
    rule: RuleFile
    advised: Advised
    override: Override | None
    tac: float | None = Field(description="After any override. Null if the rule sets effort alone")
    effort: float | None = Field(None, description="Likewise, if the rule sets effort")
    fleet_limits: list[str] = Field([], description="Likewise")
    sectors: dict[str, float]
    provenance: dict[str, str | int]
    by: str
    at: datetime
    translations: dict[str, Translation] = Field({}, description="By language, as they were when it was recorded")

    @classmethod
    def of(
        cls, fishery: Fishery, rule: Candidate, advised: Advised, override: Override | None = None, by: str = ""
    ) -> Self:
        amount = override.applied(advised.amount) if override else advised.amount
        tac, effort = (amount, None) if advised.effort is None else (advised.tac and advised.tac * (amount > 0), amount)
        version = fishery.version or UNVERSIONED
        return cls(
            fishery=fishery.definition.translated(fishery.definition.title),
            rule_label=rule.label,
            rule=RuleFile.of(rule.rule, rule.label),
            advised=advised,
            override=override,
            tac=tac,
            effort=effort,
            fleet_limits=list(fleet_limits(rule.rule, fishery.context, effort)) if amount else [],
            sectors=split(fishery, rule.rule, tac),
            provenance={
                "fishery": fishery.name,
                "fishery_version": version,
                "fishery_digest": fishery.digest[:12],
                "hcrlab_version": __version__,
            },
            by=by,
            at=datetime.now(UTC),
        )

    @property
    def amount(self) -> float:
        """What the rule sets, after any override."""
        return (self.tac or 0.0) if self.effort is None else self.effort

    @classmethod
    def in_every_language(cls, work: Callable[[], Self]) -> Self:
        """Words are kept with the numbers, since a later release might work either out differently."""
        records = {current_language(): work()}  # first, so that a refusal is in the reader's language
        for language in [language for language in LANGUAGES if language not in records]:
            with in_language(language):
                records[language] = work()
        record = records.pop(ENGLISH)
        if any(
            (translated.amount, translated.rule.parameters) != (record.amount, record.rule.parameters)
            for translated in records.values()
        ):
            raise ConflictError("rule", tr("The rule changed while it was being recorded. Look at the working again."))
        record.translations = {
            language: Translation.model_validate(translated, from_attributes=True)
            for language, translated in records.items()
        }
        return record

    def translated(self) -> Self:
        """In the present language alone; as it was written, if it was not recorded in that."""
        return self.model_copy(update={**dict(self.translations.get(current_language(), ())), "translations": {}})

    def rule_in(self, context: Context) -> Rule | None:
        """With the defaults for any parameter that is newer than the record. None if it no longer fits the fishery."""
        try:
            return self.rule.build(context)
        except InputError:
            return None
