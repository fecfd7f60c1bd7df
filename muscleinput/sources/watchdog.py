"""Notices a link that has gone quiet, and a computer that has slept."""

import time

from muscleinput.errors import SourceError

SILENCE = 1.0  # seconds with no samples, after which a link counts as lost
FIRST_SILENCE = 5.0  # a device may take longer to start, and nothing is held yet


class Watchdog:
    def __init__(self, name: str) -> None:
        self._name = name
        self._timeout = FIRST_SILENCE
        self._heard = self._checked = time.monotonic()
        self._wall = time.time()

    def check(self, *, heard: bool) -> None:
        """Call after each read, and before its samples are used: those that follow a stall may be old."""
        now, wall = time.monotonic(), time.time()
        # The monotonic clock stands still in sleep on Linux and macOS; the wall clock never does.
        slept = (wall - self._wall) - (now - self._checked)
        self._checked, self._wall = now, wall
        if slept > SILENCE:
            raise SourceError("The computer was asleep")
        if now - self._heard > self._timeout:
            raise SourceError(f"No signal from {self._name}", "Check that it is on, charged and in reach.")
        if heard:
            self._heard, self._timeout = now, SILENCE
