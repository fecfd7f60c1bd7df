"""Hold each press back for a moment, as a drum module does, so that its force is measured rather than predicted."""

from dataclasses import dataclass, replace

from muscleinput.bindings.table import EPSILON
from muscleinput.decoding.events import Event, Frame


@dataclass
class _Waiting:
    event: Event
    measuring: bool
    peak: float = 0.0

    def due(self, time: float) -> Event:
        """A press that was over before it could be measured keeps its predicted force."""
        return replace(self.event, time=time, force=self.peak or self.event.force)


class Scan:
    """Delays releases alike, so that every press keeps its length."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._waiting: list[_Waiting] = []

    def __call__(self, frame: Frame) -> Frame:
        if not self._seconds or not (self._waiting or frame.events):
            return frame
        changed = {event.name for event in frame.events}
        for one in self._waiting:
            one.measuring &= one.event.name not in changed  # what follows belongs to that finger's next press
            if one.measuring:
                one.peak = max(one.peak, frame.forces.get(one.event.name, 0.0))
        self._waiting += [_Waiting(event, measuring=event.pressed) for event in frame.events]
        count = sum(frame.time - one.event.time >= self._seconds - EPSILON for one in self._waiting)
        ready, self._waiting = self._waiting[:count], self._waiting[count:]
        return replace(frame, events=tuple(one.due(frame.time) for one in ready))

    def forget(self) -> None:
        self._waiting.clear()
