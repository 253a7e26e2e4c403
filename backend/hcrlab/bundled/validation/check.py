"""One published value beside ours."""

from dataclasses import dataclass
from typing import Any, Literal

Kind = Literal["independent", "calibrated", "post hoc"]
NO_EVIDENCE = (
    "A calibrated value is one that the model was made to match. A post hoc value is from a variant that was chosen "
    "after seeing a miss. Neither is an independent check."
)


@dataclass(frozen=True)
class Check:
    fishery: str
    quantity: str
    published: float
    ours: float
    tolerance: float
    relative: bool = False
    kind: Kind = "independent"

    @property
    def within(self) -> bool:
        return bool(abs(self.ours - self.published) <= self.tolerance * (abs(self.published) if self.relative else 1))

    def plain(self) -> dict[str, Any]:
        return vars(self) | {"published": float(self.published), "ours": float(self.ours), "within": self.within}

    @property
    def figures(self) -> int:
        """How many of ours are shown."""
        return 8 if self.tolerance <= 1e-3 else 4 if self.published > 100 else 3

    def cells(self) -> list[str]:
        """For a table."""
        values = (
            f"{float(f'{value:.{figures}g}'):,.10g}"
            for value, figures in ((self.published, 8), (self.ours, self.figures))
        )
        allowed = f"{100 * self.tolerance:g}%" if self.relative and self.tolerance >= 0.01 else f"{self.tolerance:g}"
        return [self.quantity, *values, allowed, self.kind, "yes" if self.within else "NO"]
