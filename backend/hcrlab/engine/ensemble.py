"""Operating models of different structures, run apart, with their results joined along the replicate axis."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import groupby
from typing import Self

import numpy as np

from hcrlab.arrays import Floats
from hcrlab.engine.operating_model import OperatingModel, Outlook, SizeLimits, Truth, YearAtAge, YearOutcome, YieldCurve


def side_by_side(models: Sequence[OperatingModel]) -> OperatingModel:
    """One model with the replicates of all, in order. Neighbours of one structure share their calls."""
    runs = [list(alike) for _, alike in groupby(models, lambda model: model.structure)]
    members = [first.joined(others) for first, *others in runs]
    return members[0] if len(members) == 1 else Ensemble(members)


class Ensemble:
    def __init__(self, members: Sequence[OperatingModel]) -> None:
        self.members = members
        self._ends = np.cumsum([member.unfished_spawners.shape[1] for member in members]).tolist()

    def advance(self, intended: Floats, *, effort: Floats | None = None) -> YearOutcome:
        outcomes = [
            member.advance(
                np.ascontiguousarray(intended[:, start:end]), effort=None if effort is None else effort[:, start:end]
            )
            for member, start, end in zip(self.members, [0, *self._ends], self._ends, strict=False)
        ]
        return YearOutcome(*_joined((outcome.catch, outcome.abundance) for outcome in outcomes))

    def limit_sizes(self, limits: SizeLimits) -> None:
        for member in self.members:
            member.limit_sizes(limits)

    def at_age(self) -> YearAtAge:
        return YearAtAge.joined([member.at_age() for member in self.members])

    def landed_lengths(self, shortest: float) -> Floats:
        return np.hstack([member.landed_lengths(shortest) for member in self.members])

    def outlook(self) -> Outlook:
        return Outlook(*_joined(member.outlook() for member in self.members))

    @property
    def truth(self) -> Truth:
        """As far back as every member goes. Spawners by sex are given only if every member has them."""
        truths = [member.truth for member in self.members]
        years, sexes = min(truth.years for truth in truths), min(truth.spawners_by_sex.shape[1] for truth in truths)
        shared = (vars(truth.last(years)) for truth in truths)
        return Truth(
            *_joined((one | {"spawners_by_sex": one["spawners_by_sex"][:, :sexes]}).values() for one in shared)
        )

    @property
    def unfished_spawners(self) -> Floats:
        return np.hstack([member.unfished_spawners for member in self.members])

    def yield_curves(self) -> list[YieldCurve]:
        return self.members[0].yield_curves()

    def branch(self) -> Self:
        return type(self)([member.branch() for member in self.members])

    @property
    def structure(self) -> Hashable:
        return "ensemble"

    def joined(self, others: Sequence[Self]) -> Self:
        return type(self)([member for ensemble in (self, *others) for member in ensemble.members])


def _joined(records: Iterable[Iterable[Floats]]) -> list[Floats]:
    return [np.concatenate(field, axis=-1) for field in zip(*records, strict=True)]
