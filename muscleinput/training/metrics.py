"""Compare decoded presses with labels."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from statistics import median
from typing import Literal

from muscleinput.recording.types import Label

Rule = Literal["onset", "overlap"]

EARLY, LATE = 0.10, 0.25  # seconds by which a press may precede its label's start, or follow its end
_MIN_OVERLAP = 0.5  # of the time that a press and its label cover together
_ROUNDING = 1e-6  # seconds; an exact half fails, wherever the clock started
_onset = attrgetter("onset")


@dataclass
class Score:
    """The counts for one finger or gesture, over `seconds` of signal."""

    labels: int = 0
    presses: int = 0
    seconds: float = 0.0
    delays: list[float] = field(default_factory=list)  # one for each press that was right
    confused_with: dict[str, int] = field(default_factory=dict)  # what its missed labels were taken for
    forces: list[tuple[float, float]] = field(default_factory=list)  # labelled and decoded, where both are known

    @property
    def hits(self) -> int:
        return len(self.delays)

    @property
    def false(self) -> int:
        return self.presses - self.hits

    @property
    def missed(self) -> int:
        return self.labels - self.hits

    @property
    def precision(self) -> float:
        return self.hits / self.presses if self.presses else 0.0

    @property
    def recall(self) -> float:
        return self.hits / self.labels if self.labels else 0.0

    @property
    def f1(self) -> float:
        return 2 * self.hits / max(self.labels + self.presses, 1)

    @property
    def false_per_minute(self) -> float:
        return 60 * self.false / self.seconds if self.seconds else 0.0

    @property
    def delay(self) -> float | None:
        """Median seconds from a label's start to its press."""
        return median(self.delays) if self.delays else None


def combined(scores: Iterable[Score], *, same_signal: bool = False) -> Score:
    """One finger over several recordings or, with `same_signal`, several fingers over one."""
    total = Score()
    for score in scores:
        total.labels += score.labels
        total.presses += score.presses
        total.seconds = score.seconds if same_signal else total.seconds + score.seconds
        total.delays += score.delays
        total.forces += score.forces
        if score.confused_with:
            total.confused_with = dict(Counter(total.confused_with) + Counter(score.confused_with))
    return total


def _matches(label: Label, press: Label, rule: Rule) -> bool:
    if rule == "onset":
        return label.onset - EARLY <= press.onset <= label.end + LATE
    shared = min(label.end, press.end) - max(label.onset, press.onset)
    return shared > _MIN_OVERLAP * (label.duration + press.duration - shared) + _ROUNDING


class _Unclaimed:
    """One name's presses that no label has claimed yet, in order of onset."""

    def __init__(self, presses: list[Label]) -> None:
        self._presses = presses
        self._reach = max((press.duration for press in presses), default=0.0) + 2 * EARLY

    def claim(self, label: Label, rule: Rule) -> Label | None:
        first = bisect_left(self._presses, label.onset - self._reach, key=_onset)
        last = bisect_right(self._presses, label.end + LATE, key=_onset)
        found = next((place for place in range(first, last) if _matches(label, self._presses[place], rule)), None)
        return None if found is None else self._presses.pop(found)


def score_presses(
    labels: Sequence[Label], presses: Sequence[Label], names: Iterable[str], seconds: float, rule: Rule = "onset"
) -> dict[str, Score]:
    """Match one to one, earliest first, so that a second press inside one label is a false one."""
    scores = {name: Score(seconds=seconds) for name in names}
    own: dict[str, list[Label]] = {name: [] for name in scores}
    for press in sorted(presses, key=_onset):
        scores[press.name].presses += 1
        own[press.name].append(press)
    free = {name: _Unclaimed(found) for name, found in own.items()}
    missed = []
    for label in sorted(labels, key=_onset):
        if (score := scores.get(label.name)) is None:
            continue
        score.labels += 1
        if found := free[label.name].claim(label, rule):
            score.delays.append(found.onset - label.onset)
            if label.force is not None and found.force is not None:
                score.forces.append((label.force, found.force))
        else:
            missed.append(label)
    for label in missed:
        if taken_for := next((name for name in free if free[name].claim(label, rule)), None):
            confusions = scores[label.name].confused_with
            confusions[taken_for] = confusions.get(taken_for, 0) + 1
    return scores
