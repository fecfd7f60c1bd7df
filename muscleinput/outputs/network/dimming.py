"""Relative dimming: the level sets the speed, so harder is faster."""

import threading
import time
from collections.abc import Callable, Hashable

FULL_SPEED = 0.6  # of the whole range per second, at level 1
STEP = 0.2  # of the whole range for one tap, at level 1
DIMMEST = 0.01
MAX_OWED = 0.3  # a light that answers late must not leap
OWED_LIFE = 2.0  # seconds after the finger lifts


class Ramp:
    """Adds up how far a light should have moved, however seldom it is asked. Thread-safe."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._speeds: dict[Hashable, float] = {}
        self._owed = 0.0
        self._since = clock()

    @property
    def is_moving(self) -> bool:
        with self._lock:
            return bool(self._speeds or self._owed)

    def set_speed(self, holder: Hashable, speed: float) -> None:
        """`speed` runs from -1 to 1."""
        with self._lock:
            self._catch_up()
            self._speeds[holder] = speed
            if not speed:
                del self._speeds[holder]

    def take(self) -> float:
        """The change in brightness since the last call."""
        with self._lock:
            self._catch_up()
            owed, self._owed = self._owed, 0.0
            return owed

    def _catch_up(self) -> None:
        now = self._clock()
        elapsed, self._since = now - self._since, now
        if not self._speeds and elapsed > OWED_LIFE:
            self._owed = 0.0
        self._owed = min(max(self._owed + sum(self._speeds.values()) * FULL_SPEED * elapsed, -MAX_OWED), MAX_OWED)
