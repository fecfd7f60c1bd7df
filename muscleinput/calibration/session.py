"""One pass through a script. Its clock is the sample count."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from muscleinput.calibration.script import BEAT, Cue, rest
from muscleinput.common.arrays import Floats
from muscleinput.recording.types import Label, Recording
from muscleinput.signal.gaps import GapFiller
from muscleinput.sources.base import Chunk

_LONGEST_GAP = 0.25  # seconds that are filled in. A longer gap may hide a whole tap, so its cue is repeated.
_CATCH_UP = 0.25  # seconds by which a cue that was shown late may be cut short
_RESUME = rest(2.0)


@dataclass(frozen=True)
class _Shown:
    cue: Cue
    start: int  # samples
    blocks: int  # how many blocks came before it


class Session:
    """Feed it chunks and show `cue`, until that is None. Labels are the cues at the moment that they were given."""

    def __init__(self, script: Sequence[Cue], channels: int, rate: float) -> None:
        self._rate = rate
        self._channels = channels
        self._to_come = list(script)
        self._shown: list[_Shown] = []
        self._blocks: list[Floats] = []
        self._filler = GapFiller(rate)
        self._count = self._due = 0
        self.cue: Cue | None = None
        self.interruptions = 0
        self.follows_hand = any(cue.kind == "pose" for cue in script)
        self._advance()

    @property
    def upcoming(self) -> tuple[Cue, ...]:
        return tuple(self._to_come)

    @property
    def seconds(self) -> float:
        return self._count / self._rate

    @property
    def elapsed(self) -> float:
        """Seconds since the cue was given."""
        return (self._count - self._shown[-1].start) / self._rate if self._shown else 0.0

    @property
    def acting(self) -> bool:
        """Whether the wearer should be doing the cue now, as against letting go before the next."""
        return self.cue is not None and self.elapsed < self.cue.duration

    @property
    def until_next(self) -> float:
        return max(self._due - self._count, 0) / self._rate

    @property
    def seconds_left(self) -> float:
        return self.until_next + sum(cue.length for cue in self._to_come)

    @property
    def progress(self) -> float:
        """From 0 to 1."""
        return self.seconds / (self.seconds + self.seconds_left) if self.cue else 1.0

    def feed(self, chunk: Chunk) -> Cue | None:
        """Take the next samples. Returns the cue that begins with their end, if one does."""
        if self.cue is None or not len(chunk.samples):
            return None
        too_long = chunk.lost > _LONGEST_GAP * self._rate
        if too_long and self.cue.names:
            return self.interrupt()
        missing = np.full((0 if too_long else chunk.lost, self._channels), np.nan)
        self._blocks.append(self._filler.mend(np.concatenate([missing, chunk.samples])))
        self._count += len(missing) + len(chunk.samples)
        return self._advance() if self._count >= self._due else None

    def hurry(self, seconds: float) -> None:
        """The cue has been answered, so the next may come as soon as this."""
        self._due = min(self._due, self._count + round(seconds * self._rate))

    def interrupt(self) -> Cue | None:
        """The stream broke: forget the cue or run under way, and ask for it again after a rest. Returns that rest."""
        if self.cue is None:
            return None
        self.interruptions += 1
        broken = self._shown.pop()
        while broken.cue.kind in ("count", "beat"):
            self._to_come.insert(0, broken.cue)
            broken = self._shown.pop()
        del self._blocks[broken.blocks :]
        self._count = self._due = broken.start
        self._to_come[:0] = [broken.cue] if broken.cue.kind == "rest" else [_RESUME, broken.cue]
        return self._advance()

    def recording(self) -> Recording:
        """All so far. Rest and ordinary movement have no label, and nor has a cue that is not yet over.

        A run's labels are instants on an even beat. That tells training to look for its taps.
        """
        over = self._shown[:-1] if self.cue else self._shown
        labels = [
            Label(shown.start / self._rate, shown.cue.duration, name, shown.cue.force)
            for shown in over
            for name in shown.cue.names
            if shown.cue.kind != "beat"
        ]
        labels += [
            Label(shown.start / self._rate + place * BEAT, 0.0, name, shown.cue.force)
            for index, shown in enumerate(over)
            for place, name in enumerate(shown.cue.run)
            if index + len(shown.cue.run) <= len(over)
        ]
        emg = np.concatenate(self._blocks) if self._blocks else np.empty((0, self._channels))
        return Recording(emg, self._rate, tuple(sorted(labels)), name="the calibration")

    def _advance(self) -> Cue | None:
        self.cue = self._to_come.pop(0) if self._to_come else None
        if self.cue:
            self._shown.append(_Shown(self.cue, self._count, len(self._blocks)))
            began = max(self._due, self._count - round(_CATCH_UP * self._rate))
            self._due = began + round(self.cue.length * self._rate)
        return self.cue
