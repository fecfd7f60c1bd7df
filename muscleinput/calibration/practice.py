"""A game: each cue waits for a tap, and the next comes as soon as the finger has lifted."""

from dataclasses import dataclass, replace
from typing import Any

from muscleinput.calibration.contacts import shift_to_muscles
from muscleinput.calibration.plans import Plan
from muscleinput.calibration.run import Run
from muscleinput.calibration.script import Cue
from muscleinput.common.names import hand_order
from muscleinput.decoding.events import Frame
from muscleinput.decoding.model import Take
from muscleinput.recording.types import Label, Recording
from muscleinput.sources.base import Source, StreamInfo
from muscleinput.training.excision import without

_BREATHER = 0.25  # seconds from a release to the next cue
_SHORTEST = 0.12  # seconds
_FAINTEST = 0.05


@dataclass
class _Turn:
    cue: Cue
    start: float
    end: float | None = None
    answer: str | None = None  # the first press
    down: float = 0.0
    up: float | None = None
    force: float = 0.0  # as decoded: one label with none would cost the model its scale of force

    @property
    def right(self) -> bool:
        return self.answer in self.cue.names


class Practice(Run):
    def __init__(self, plan: Plan, source: Source, stream: StreamInfo) -> None:
        self._turns: list[_Turn] = []
        super().__init__(plan, source, stream)

    def see(self, frame: Frame) -> None:
        with self._lock:
            if self._closed or not self._turns or (turn := self._turns[-1]).end is not None:
                return
            for event in frame.events:
                if event.pressed and turn.answer is None:
                    turn.answer, turn.down, turn.force = event.name, self._session.seconds, max(event.force, _FAINTEST)
                elif not event.pressed and event.name == turn.answer and turn.up is None:
                    turn.up = self._session.seconds
                    self._session.hurry(_BREATHER)

    def view(self) -> dict[str, Any]:
        with self._lock:
            turns = [turn for turn in self._turns if turn.answer or turn.end]
            marks = [{"asked": "+".join(x.cue.names), "answer": x.answer, "right": x.right} for x in turns]
        return super().view() | {"marks": marks, "taps": sum(bool(cue.names) for cue in self.plan.script)}

    def score(self) -> dict[str, Any]:
        """Taps per minute counts the right ones alone, over the time for which a tap was asked."""
        turns = self._turns
        hits, seconds = sum(x.right for x in turns), sum(x.end - x.start for x in turns if x.end)
        rows = []
        for name in sorted(self.plan.names, key=hand_order):
            own = [turn for turn in turns if name in turn.cue.names]
            rows.append({"name": name, "cues": len(own), "hits": sum(turn.right for turn in own)})
        return {
            "cues": len(turns),
            "hits": hits,
            "answered": sum(turn.answer is not None for turn in turns),
            "accuracy": hits / max(len(turns), 1),
            "taps_per_minute": 60 * hits / seconds if seconds else 0.0,
            "fingers": rows,
        }

    def labelled(self) -> Recording:
        """Each tap under the name that was asked for. A cue with no clear tap is cut out: it may hide a faint one."""
        tapped, unclear = [], []
        for turn in self._turns:
            if turn.up is None:
                unclear.append(Label(turn.start, turn.cue.length, ""))
            else:
                seconds = max(turn.up - turn.down, _SHORTEST)
                tapped += [Label(turn.down, seconds, name, turn.force) for name in turn.cue.names]
        whole = shift_to_muscles(replace(self.cued(), labels=tuple(tapped), name="the practice"))
        take = without(Take(whole.emg, whole.labels, {}), unclear, whole.rate)
        return replace(whole, emg=take.emg, labels=take.labels)

    def _describe(self, cue: Cue) -> dict[str, Any]:
        text = cue.text.rpartition(",")[0] if cue.names else cue.text  # any force will do
        return super()._describe(cue) | {"text": text, "hard": None}

    def _begin(self, cue: Cue) -> None:
        super()._begin(cue)
        now = self._guide.session.seconds if self._guide.session else 0.0
        if self._turns and self._turns[-1].end is None:
            self._turns[-1].end = now
        if cue.names:
            self._turns.append(_Turn(cue, now))

    def _rewind(self, seconds: float) -> None:
        super()._rewind(seconds)
        self._turns = [turn for turn in self._turns if turn.start < seconds]
