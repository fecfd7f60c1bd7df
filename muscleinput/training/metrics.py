"""Compare decoded presses with labels."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import median
from typing import Literal

from muscleinput.recording.types import Label

Rule = Literal["onset", "overlap"]

EARLY, LATE = 0.10, 0.25  # seconds by which a press may precede its label's start, or follow its end
_MIN_OVERLAP = 0.5


@dataclass
class Score:
    """The counts for one finger or gesture, over `seconds` of signal."""

    labels: int = 0
    presses: int = 0
    seconds: float = 0.0
    delays: list[float] = field(default_factory=list)  # one for each press that was right
    confused_with: dict[str, int] = field(default_factory=dict)  # what its missed labels were taken for

    @property
    def hits(self) -> int:
        return len(self.delays)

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
        return 60 * (self.presses - self.hits) / self.seconds if self.seconds else 0.0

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
        total.confused_with = dict(Counter(total.confused_with) + Counter(score.confused_with))
    return total


def _matches(label: Label, press: Label, rule: Rule) -> bool:
    if rule == "onset":
        return label.onset - EARLY <= press.onset <= label.end + LATE
    shared = min(label.end, press.end) - max(label.onset, press.onset)
    return shared > _MIN_OVERLAP * (label.duration + press.duration - shared)


def score_presses(
    labels: Sequence[Label], presses: Sequence[Label], names: Iterable[str], seconds: float, rule: Rule = "onset"
) -> dict[str, Score]:
    """Match one to one, earliest first, so that a second press inside one label is a false one."""
    scores = {name: Score(seconds=seconds) for name in names}
    free: dict[str, list[Label]] = {name: [] for name in scores}
    for press in sorted(presses, key=lambda press: press.onset):
        scores[press.name].presses += 1
        free[press.name].append(press)
    missed = []
    for label in sorted(labels, key=lambda label: label.onset):
        if label.name not in scores:
            continue
        scores[label.name].labels += 1
        if found := next((press for press in free[label.name] if _matches(label, press, rule)), None):
            free[label.name].remove(found)
            scores[label.name].delays.append(found.onset - label.onset)
        else:
            missed.append(label)
    for label in missed:
        others = (press for name in free if name != label.name for press in free[name])
        if taken_for := next((press.name for press in others if _matches(label, press, rule)), None):
            confusions = scores[label.name].confused_with
            confusions[taken_for] = confusions.get(taken_for, 0) + 1
    return scores
