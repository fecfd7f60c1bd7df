"""The clock of a source that has no device behind it."""

import sys
import time

LIVE_CHUNK = 0.01  # seconds; about what an armband puts in one packet
LARGEST_CHUNK = 0.25  # seconds; when fast, or catching up


class Pacer:
    """Hands out samples as they fall due. It counts from its start, so late wake-ups never add up to drift."""

    def __init__(self, rate: float, *, fast: bool = False) -> None:
        self._rate = rate
        self._fast = fast
        self._least = max(1, round(LIVE_CHUNK * rate))
        self._most = max(1, round(LARGEST_CHUNK * rate))
        self._start: float | None = None  # the first `take`, so that a slow set-up causes no burst
        self._taken = 0

    def take(self, timeout: float, limit: int = sys.maxsize) -> int:
        """Wait for the next samples and say how many are due, up to `limit`: 0 if none is within `timeout`."""
        if self._fast:
            return min(self._most, limit)
        now = time.monotonic()
        if self._start is None:
            self._start = now
        wait = self._start + (self._taken + self._least) / self._rate - now
        if wait > 0:
            time.sleep(min(wait, timeout))
            if wait > timeout:
                return 0
        due = int((time.monotonic() - self._start) * self._rate) - self._taken
        count = min(max(due, self._least), self._most, limit)
        self._taken += count
        return count
