"""Setting a real TAC, with the very code that the simulations tested."""

from hcrlab.advice.working import Advised, advise

__all__ = ["Advised", "advise"]
