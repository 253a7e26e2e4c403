"""Holding the batches of the trial rule `Gated` until a test lets them go."""

from tests.services import wait_for


class Gate:
    def __init__(self, folder):
        self.path = folder / "gate"

    def shut(self):
        self.path.touch()

    def open(self):
        self.path.unlink(missing_ok=True)

    def holding(self, count=1):
        """The ids of the processes that are stopped in mid-batch, once there are enough of them."""

        def held():
            found = [int(path.name[5:]) for path in self.path.parent.glob("held-*")]
            return len(found) >= count and found

        return wait_for(held, "a batch to start")
