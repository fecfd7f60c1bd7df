"""An LSL stream's stamps on this computer's LSL clock."""

import math
from collections.abc import Callable
from typing import Any

from muscleinput.common.arrays import Floats

_TIMEOUT = 5.0  # seconds for the first measurement; liblsl then keeps it fresh in the background
_FOREIGN = 10.0  # seconds from its arrival, beyond which a first stamp cannot be by the sender's LSL clock


class StampClock:
    """For one link. Like the inlet, it raises RuntimeError once that is lost."""

    def __init__(self, inlet: Any, now: Callable[[], float]) -> None:
        self.foreign: bool | None = None  # whether the sender stamps by a clock of its own, such as Unix time
        self._inlet = inlet
        self._now = now
        self._least_delay = math.inf
        inlet.time_correction(_TIMEOUT)

    def __call__(self, stamps: Floats) -> Floats:
        """Call it as they arrive."""
        corrected: Floats = stamps + self._inlet.time_correction(_TIMEOUT)
        delay = self._now() - float(corrected[-1])
        if self.foreign is None:
            self.foreign = abs(delay) > _FOREIGN
        self._least_delay = min(self._least_delay, delay)
        return corrected + self._least_delay if self.foreign else corrected
