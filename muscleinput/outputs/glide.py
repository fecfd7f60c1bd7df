"""Scrolling and pointer motion that keep going, on a timer of their own."""

import threading
import time
from collections.abc import Callable, Hashable
from functools import partial

from muscleinput.outputs.ledger import Ledger

TICK = 1 / 120  # seconds
LONGEST_TICK = 0.1  # seconds. After a stall, making up the whole distance would be a jump.


class Travel:
    """Turns speeds into whole steps, and keeps the fractions so that a slow speed still gets somewhere."""

    def __init__(self, x: float = 0.0, y: float = 0.0) -> None:
        self._x, self._y = x, y

    def advance(self, speed_x: float, speed_y: float, seconds: float) -> tuple[int, int]:
        seconds = min(seconds, LONGEST_TICK)
        x, y = self._x + speed_x * seconds, self._y + speed_y * seconds
        self._x, self._y = x - int(x), y - int(y)
        return int(x), int(y)


class Glide:
    """The speeds of all holders add up, so two fingers give a diagonal. The thread lives only while one is held."""

    def __init__(
        self, ledger: Ledger, name: str, send: Callable[[int, int], None], report: Callable[[Exception], None]
    ) -> None:
        self._ledger = ledger
        self._name = name
        self._send = send
        self._report = report
        self._speeds: dict[Hashable, tuple[float, float]] = {}
        self._running = False

    def set_speed(self, holder: Hashable, x: float, y: float) -> None:
        """In steps a second, until the ledger releases the holder."""
        with self._ledger.lock:
            self._ledger.hold(holder, ("mouse", self._name, holder), lambda: None, partial(self._end, holder))
            self._speeds[holder] = (x, y)
            if not self._running:
                # The first step comes at once, so that even a brief hold does something.
                travel = Travel((x > 0) - (x < 0), (y > 0) - (y < 0))
                if self._advance(travel, 0.0):
                    self._running = True
                    threading.Thread(target=self._run, args=(travel,), name="muscleinput-glide", daemon=True).start()

    def _end(self, holder: Hashable) -> None:
        del self._speeds[holder]

    def _run(self, travel: Travel) -> None:
        before = time.perf_counter()
        while True:
            time.sleep(TICK)
            with self._ledger.lock:
                now = time.perf_counter()
                if not (self._speeds and self._advance(travel, now - before)):
                    self._running = False
                    return
                before = now

    def _advance(self, travel: Travel, seconds: float) -> bool:
        speed_x, speed_y = map(sum, zip(*self._speeds.values(), strict=True))
        steps = travel.advance(speed_x, speed_y, seconds)
        try:
            if any(steps):
                self._send(*steps)
        except Exception as error:
            self._report(error)
            for holder in list(self._speeds):
                self._ledger.release(holder)
            return False
        return True
