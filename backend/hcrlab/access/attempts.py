"""Limits on guessing passwords and join codes. They are counted in this process's memory."""

import threading
from collections.abc import Callable
from typing import TypeVar

from limits import RateLimitItem, parse
from limits.storage import MemoryStorage
from limits.strategies import MovingWindowRateLimiter

from hcrlab.errors import TooManyError
from hcrlab.language import tr

Found = TypeVar("Found")
Key = tuple[RateLimitItem, str]

# A room may share one address, so that limit is the loosest, and only failures count.
FROM_ONE_PLACE, ON_ONE_ACCOUNT, FROM_ONE_ADDRESS = parse("5/5 minutes"), parse("50/hour"), parse("30/5 minutes")


class Attempts:
    def __init__(self) -> None:
        self._limiter, self._lock = MovingWindowRateLimiter(MemoryStorage()), threading.Lock()
        self._one_code = threading.Lock()
        self._under_way: list[Key] = []

    def password(self, address: str, name: str, check: Callable[[], Found | None]) -> Found | None:
        keys = [
            (FROM_ONE_PLACE, f"{address} {name}"),
            (ON_ONE_ACCOUNT, name),
            (FROM_ONE_ADDRESS, f"password {address}"),
        ]
        return self._attempt(keys, check)

    def code(self, address: str, check: Callable[[], Found | None]) -> Found | None:
        with self._one_code:  # it is quick, and a whole room may ask at once
            return self._attempt([(FROM_ONE_ADDRESS, f"code {address}")], check)

    def _attempt(self, keys: list[Key], check: Callable[[], Found | None]) -> Found | None:
        """Attempts still under way count as failures, so that sending many at once gains nothing."""
        with self._lock:
            for limit, name in keys:
                if not self._limiter.test(limit, name, cost=1 + self._under_way.count((limit, name))):
                    minutes = limit.get_expiry() // 60
                    raise TooManyError(
                        tr("Too many wrong attempts. Wait up to {minutes} minutes, and try again.", minutes=minutes)
                    )
            self._under_way += keys
        answer = None
        try:
            return (answer := check())
        finally:
            with self._lock:
                for key in keys:
                    self._under_way.remove(key)
                    if answer is None:
                        self._limiter.hit(*key)
