"""Hold each press back for a moment, as a drum module does, so that its force is measured rather than predicted."""

from dataclasses import replace

from muscleinput.decoding.events import Event, Frame
from muscleinput.profiles.table import EPSILON


class Scan:
    """Delays releases alike, so that every press keeps its length."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._waiting: list[Event] = []

    def __call__(self, frame: Frame) -> Frame:
        if not self._seconds or not (self._waiting or frame.events):
            return frame
        waiting = [
            replace(event, force=max(event.force, frame.forces.get(event.name, 0.0))) if event.pressed else event
            for event in self._waiting
        ]
        waiting += [replace(event, force=0.0) for event in frame.events]
        due = sum(frame.time - event.time >= self._seconds - EPSILON for event in waiting)
        self._waiting = waiting[due:]
        return replace(frame, events=tuple(replace(event, time=frame.time) for event in waiting[:due]))

    def forget(self) -> None:
        self._waiting.clear()
