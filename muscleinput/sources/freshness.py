"""Tells new samples from those that a sender held back in a stall. It is given the time, and has no clock."""

import math

import numpy as np

from muscleinput.common.arrays import Floats

STALE_AFTER = 1.0  # seconds later than usual
SETTLING = 0.25  # seconds after a stall in which a sender may still be emptying its buffer under new stamps
NEW_CLOCK_AFTER = 3.0  # seconds of nothing but stale samples; a backlog is over sooner
_DRIFT = 0.02  # by which the sender's stamps may run slow


class Freshness:
    """Stamps may be on any clock: a sample is stale if its delay is well above the least that has been seen."""

    def __init__(self) -> None:
        self._usual = math.inf
        self._when = 0.0
        self._stale_since: float | None = None
        self._settled = -math.inf

    def stalled(self) -> None:
        self._settled = math.inf

    def count_stale(self, stamps: Floats, now: float) -> int:
        """How many of the samples, from the oldest on, are not to be used."""
        delays = np.nan_to_num(now - stamps, nan=self._usual)
        if self._stale_since is not None and now - self._stale_since > NEW_CLOCK_AFTER:
            self._usual = math.inf
        self._usual = min(self._usual + _DRIFT * min(now - self._when, STALE_AFTER), float(delays.min()))
        self._when = now
        late = np.flatnonzero(delays > self._usual + STALE_AFTER)
        count = int(late[-1]) + 1 if len(late) else 0
        if count < len(stamps):
            self._stale_since = None
        elif self._stale_since is None:
            self._stale_since = now
        self._settled = min(self._settled, now + SETTLING)
        return len(stamps) if now < self._settled else count
