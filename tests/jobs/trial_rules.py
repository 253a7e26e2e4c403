"""Rules that stall, fail or kill their process. The tests install them through an entry point."""

import os
import time
from pathlib import Path

from hcrlab.rules.regression import Regression


class Gated(Regression):
    """Stops in mid-batch while the gate is shut, and says which process it has stopped."""

    family = "gated"

    def advise(self, seen):
        gate = Path(os.environ["TRIAL_GATE"])
        if gate.exists():
            gate.with_name(f"held-{os.getpid()}").touch()
            while gate.exists():
                time.sleep(0.02)
        return super().advise(seen)


class Broken(Regression):
    family = "broken"

    def advise(self, seen):
        return 1 / 0


class Fatal(Regression):
    family = "fatal"

    def advise(self, seen):
        os._exit(9)
