"""A level that follows a signal from frame to frame."""

import math

from muscleinput.bindings.table import Touch
from muscleinput.decoding.events import Frame
from muscleinput.profiles.binding import Binding

_DIGITS = 3  # finer changes are not worth a message, and smoothing comes to an end


class Follower:
    """For a binding that a finger triggered, `force` is that finger's. Otherwise it is the hand's."""

    def __init__(self, binding: Binding, frame: Frame, touch: Touch | None = None) -> None:
        self._shape, self._signal, self._time = binding.shape, binding.signal, frame.time
        reading = None
        if touch and self._signal == "force":
            self._signal, reading = touch.name, touch.force
        if touch and (reading is None or binding.hold):
            now = _read(self._signal, frame)
            reading = reading if now is None else now
        self._smooth = self._shape.at(self._shape.input[0] if reading is None else reading)

    @property
    def level(self) -> float:
        return round(self._smooth, _DIGITS)

    def advance(self, frame: Frame) -> bool:
        """Say whether the level changed. A signal that is missing leaves it as it is."""
        before, reading = self.level, _read(self._signal, frame)
        elapsed, self._time = frame.time - self._time, frame.time
        if reading is not None and elapsed > 0:
            share = -math.expm1(-elapsed / self._shape.smoothing) if self._shape.smoothing else 1.0
            self._smooth += share * (self._shape.at(reading) - self._smooth)
        return self.level != before


def _read(signal: str, frame: Frame) -> float | None:
    if signal == "force":
        reading: float | None = frame.force
    else:
        reading = frame.targets.get(signal, frame.forces.get(signal.removeprefix("force_")))
    return reading if reading is not None and math.isfinite(reading) else None
