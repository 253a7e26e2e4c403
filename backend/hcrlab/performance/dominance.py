"""Which candidates no other beats."""

import numpy as np

from hcrlab.arrays import Floats, Ints


def beaten_by(merits: Floats) -> Ints:
    """For each row of (candidate, merit), where higher is better: an unbeaten row that beats it, or -1.

    One beats another if it is as good in every merit, and better in one.
    """
    betters = np.full(len(merits), -1)
    front: list[int] = []
    # In this order a row can be beaten only by an earlier one, and then by one on the front.
    for row in np.lexsort(-merits.T[::-1]):
        beating = (merits[front] >= merits[row]).all(axis=1) & (merits[front] > merits[row]).any(axis=1)
        if beating.any():
            betters[row] = front[int(beating.argmax())]
        else:
            front.append(int(row))
    return betters
