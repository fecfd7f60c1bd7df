"""What a user asks of the thresholds, and whether the examples can vouch for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from muscleinput.errors import MuscleInputError
from muscleinput.training.metrics import Score, combined

USABLE = 0.5  # in precision and recall, unless the goal says less: a silenced finger would meet any other goal
_DOUBT = 0.05


@dataclass(frozen=True)
class Goal:
    """Precision and recall hold for each name, and false presses for all of them together."""

    precision: float | None = None
    recall: float | None = None
    false_per_minute: float | None = None

    def __post_init__(self) -> None:
        if self.precision is None and self.recall is None and self.false_per_minute is None:
            raise MuscleInputError("The goal is empty", "Give a precision, a recall or false presses a minute.")
        for measure, share in self._shares().items():
            if not 0 < share <= 1:
                raise MuscleInputError(f"A {measure} of {share:g} is not a share", "Give one over 0 and up to 1: 0.95.")
        if self.false_per_minute is not None and not 0 <= self.false_per_minute < math.inf:
            raise MuscleInputError(f"{self.false_per_minute:g} is not a rate of false presses", "Give 0 or more.")

    def _shares(self) -> dict[str, float]:
        both = {"precision": self.precision, "recall": self.recall}
        return {measure: share for measure, share in both.items() if share is not None}

    def unusable(self, scores: Mapping[str, Score]) -> float:
        """How far the measures fall below USABLE."""
        floors = {"precision": min(self.precision or 1, USABLE), "recall": min(self.recall or 1, USABLE)}
        return sum(gap for *_, gap in _gaps(scores, floors))

    def shortfall(self, scores: Mapping[str, Score]) -> float:
        """0 once the goal is met. Too many false presses weigh as their share of all presses."""
        total = combined(scores.values(), same_signal=True)
        excess = self._excess(total) * total.seconds / 60 / max(total.labels, 1)
        return sum(gap for *_, gap in _gaps(scores, self._shares())) + len(scores) * excess

    def _excess(self, total: Score) -> float:
        return 0.0 if self.false_per_minute is None else max(0.0, total.false_per_minute - self.false_per_minute)

    def misses(self, scores: Mapping[str, Score]) -> list[str]:
        shares = self._shares()
        lines = [
            f"{name}: {measure} {getattr(scores[name], measure):.3f}, short of {shares[measure]:g}"
            for name, measure, _ in _gaps(scores, shares)
        ]
        if self._excess(total := combined(scores.values(), same_signal=True)):
            lines.append(f"{total.false_per_minute:.2f} false presses a minute, over {self.false_per_minute:g}")
        return lines

    def doubts(self, scores: Mapping[str, Score]) -> list[str]:
        """The parts of the goal that are met, but on too little data to be 95 % sure of it."""
        from scipy.special import betaincinv, gammaincinv

        lines = []
        for measure, share in self._shares().items():
            bounds = [
                (float(betaincinv(x.hits, 1 + (x.false if measure == "precision" else x.missed), _DOUBT)), name)
                for name, x in scores.items()
                if getattr(x, measure) >= share
            ]
            if bounds and min(bounds)[0] < share:
                bound, name = min(bounds)
                needed = "No number of examples can show 1."
                if share < 1:
                    needed = f"It takes {math.ceil(math.log(_DOUBT, share))} or more of each, with no mistake."
                lines.append(
                    f"There are too few examples to vouch for a {measure} of {share:g}: with {scores[name].labels}, "
                    f"that of {name} may be as low as {bound:.2f}. {needed}"
                )
        total = combined(scores.values(), same_signal=True)
        if self.false_per_minute is not None and not self._excess(total):
            most = 60 * float(gammaincinv(total.false + 1, 1 - _DOUBT)) / total.seconds
            if most > self.false_per_minute:
                lines.append(
                    f"{total.seconds:.0f} s is too little to vouch for {self.false_per_minute:g} false presses a "
                    f"minute: there may be as many as {most:.1f}."
                )
        return lines


def _gaps(scores: Mapping[str, Score], wanted: Mapping[str, float]) -> list[tuple[str, str, float]]:
    return [
        (name, measure, gap)
        for name, score in scores.items()
        for measure, share in wanted.items()
        if score.labels and (gap := share - getattr(score, measure)) > 0
    ]
