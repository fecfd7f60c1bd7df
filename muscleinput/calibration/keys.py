"""Labels from real keys, which tell when a finger came down and, on a MIDI keyboard, how hard."""

import time
from bisect import bisect_right
from collections import Counter, defaultdict, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from muscleinput.errors import RecordingError
from muscleinput.recording.types import Label, Recording
from muscleinput.training.omissions import MIN_EXAMPLES
from muscleinput.training.runs import LIFT_SECONDS, Run, cued_runs, outside_cued_runs, stretch_of

_EAGER = 0.15  # seconds by which a wearer may be ahead of a cue
_SHORTEST = 0.12  # seconds: a key may bounce back sooner than a muscle relaxes
_OWN_SHARE = 0.6  # of a key's presses, for it to be one finger's
_SHIFTS = np.arange(-0.25, 0.1, 0.005)  # seconds
_EDGE = 0.1  # seconds on either side of a burst's start
_OFFSETS = 50  # chunks: enough to hold one that came with no delay


@dataclass
class KeyPress:
    """One press of a key, in seconds of the signal."""

    key: str
    down: float
    up: float | None = None
    force: float | None = None


class KeyLog:
    """Moves key presses from the computer's clock to the signal's. While it is out of sync, they are ignored."""

    def __init__(self) -> None:
        self.presses: list[KeyPress] = []
        self._offsets: deque[float] = deque(maxlen=_OFFSETS)  # signal time less arrival time

    def add(self, key: str, down: bool, when: float, force: float | None = None) -> None:
        """`when` is by `time.monotonic()`."""
        if not self._offsets:
            return
        seconds = when + max(self._offsets)
        if down:
            self.presses.append(KeyPress(key, seconds, force=force))
        elif last := next((press for press in reversed(self.presses) if press.key == key), None):
            last.up = last.up or seconds

    def sync(self, seconds: float) -> None:
        """The signal up to then has just arrived."""
        self._offsets.append(seconds - time.monotonic())

    def lose_sync(self) -> None:
        self._offsets.clear()

    def rewind(self, seconds: float) -> None:
        """The signal from then on has been dropped."""
        self.lose_sync()
        self.presses = [press for press in self.presses if press.down < seconds and press.up]


def label_by_keys(cued: Recording, presses: Sequence[KeyPress]) -> Recording:
    """Replace the cues with the presses. Any keys will do: the cues show whose each is, so a slip is labelled right."""
    singles = outside_cued_runs(cued.labels)
    stretches = {run: stretch_of(run, cued.labels) for run in cued_runs(cued.labels)}
    in_runs: dict[Run, list[KeyPress]] = {run: [] for run in stretches}
    onsets = sorted({label.onset for label in singles})
    asked = []
    for press in presses:
        if run := next((run for run, (start, end) in stretches.items() if start <= press.down < end), None):
            in_runs[run].append(press)  # a beat is shorter than a wearer's lag, so it does not show whose key it is
            continue
        index = bisect_right(onsets, press.down + _EAGER) - 1
        if index >= 0 and press.up is not None and press.down < cued.duration:
            asked.append((press, press.up, [label for label in singles if label.onset == onsets[index]]))
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for press, _, cues in asked:
        if len(cues) == 1:
            votes[press.key][cues[0].name] += 1
    owners = {
        key: name for key, seen in votes.items() for name, count in seen.items() if count > _OWN_SHARE * seen.total()
    }
    labels = []
    for press, up, cues in asked:
        force = cues[0].force if press.force is None else press.force
        names = [owners[press.key]] if press.key in owners else [cue.name for cue in cues]
        labels += [Label(press.down, max(up - press.down, _SHORTEST), name, force) for name in names]
    counts, wanted = Counter(label.name for label in labels), Counter(label.name for label in singles)
    few = sorted(name for name in wanted if counts[name] < min(MIN_EXAMPLES, wanted[name] - 1))
    if few and len(few) == len(wanted):  # while any name is left, the fit goes on and names the others
        raise RecordingError(
            f"Hardly any key was pressed for {', '.join(few)}",
            "Press a key at each cue, with this page in front, or tap on the desk instead.",
        )
    for run, played in in_runs.items():
        labels += _label_run([x for x in played if x.down < cued.duration], owners, run[0].force) or run
    return shift_to_muscles(replace(cued, labels=tuple(sorted(labels))))


def _label_run(presses: Sequence[KeyPress], owners: Mapping[str, str], force: float | None) -> list[Label]:
    """Empty unless each key is one finger's and comes by itself. Training then looks for the run in the signal."""
    room = np.diff([press.down for press in presses], append=np.inf) - LIFT_SECONDS
    if any(press.key not in owners for press in presses) or (room < LIFT_SECONDS).any():
        return []
    return [
        Label(x.down, min(max((x.up or x.down) - x.down, _SHORTEST), float(longest)), owners[x.key], x.force or force)
        for x, longest in zip(presses, room, strict=True)
    ]


def shift_to_muscles(recording: Recording) -> Recording:
    """Move all labels alike to where the bursts begin.

    A muscle leads its key by some tens of ms and the band's link has a delay. Training looks only for signal that
    comes after its label, so it would take the start of each burst for rest.
    """
    if not recording.labels:
        return recording
    size = np.abs(np.diff(recording.emg, axis=0)).mean(axis=1)
    total = np.concatenate([[0], np.cumsum(np.log(size + 0.1 * size.mean() + 1e-12))])
    starts = np.array([label.onset for label in outside_cued_runs(recording.labels)]) + _SHIFTS[:, None]
    before, at, after = (
        total[np.clip(np.round((starts + offset) * recording.rate).astype(int), 0, len(size))]
        for offset in (-_EDGE, 0, _EDGE)
    )
    shift = float(_SHIFTS[(after - 2 * at + before).sum(axis=1).argmax()])
    return replace(recording, labels=tuple(replace(x, onset=max(x.onset + shift, 0.0)) for x in recording.labels))
