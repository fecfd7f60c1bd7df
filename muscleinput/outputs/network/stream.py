"""Frames as the events and values that a stream carries."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from muscleinput.decoding.events import Event, Frame
from muscleinput.outputs.ledger import Ledger


def values_of(frame: Frame) -> dict[str, float]:
    """`force` and `force_<finger>` from 0 to 1, then each learnt target. One whose name is taken gets `learnt_`."""
    values = {"force": frame.force} | {f"force_{name}": force for name, force in frame.forces.items()}
    values |= {f"learnt_{name}" if name in values else name: value for name, value in frame.targets.items()}
    return {name: float(value) for name, value in values.items()}


class Stream:
    """Holds presses and forces in the ledger, so that a lock or a lost band leaves no finger down at the far end."""

    def __init__(
        self,
        kind: str,
        ledger: Ledger,
        event: Callable[[Event], None],
        values: Callable[[dict[str, float]], None],
        hand: Callable[[Frame], None] = lambda frame: None,
    ) -> None:
        self._kind, self._ledger, self._event, self._values, self._hand = kind, ledger, event, values, hand
        self._newest = Frame(0.0, {}, 0.0, {}, {})

    def observe(self, frame: Frame) -> None:
        # A frame that only lets go has no targets, and a receiver's channels must not change with it.
        letting_go = bool(frame.events and self._newest.targets and not frame.targets)
        self._newest = self._relaxed() if letting_go else frame
        for event in frame.events:
            finger = (self._kind, "stream", event.name)
            if event.pressed:
                lift = partial(self._event, replace(event, pressed=False, force=0.0))
                self._ledger.hold(finger, finger, partial(self._event, event), lift, restrike=True)
            else:
                self._ledger.release(finger)
        forces = (self._kind, "forces", self)
        self._ledger.hold(forces, forces, lambda: None, self._relax)
        self._values(values_of(self._newest))
        if frame.angles:
            self._hand(frame)

    def _relax(self) -> None:
        self._values(values_of(self._relaxed()))

    def _relaxed(self) -> Frame:
        newest = self._newest
        targets = {name: 0.0 if name.startswith("force") else value for name, value in newest.targets.items()}
        return replace(newest, force=0.0, forces=dict.fromkeys(newest.forces, 0.0), targets=targets)
