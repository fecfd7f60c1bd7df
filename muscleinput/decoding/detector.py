"""From scores to presses and releases."""

from collections.abc import Sequence

_RELEASE_SHARE = 0.3  # of the threshold, where moves blend


class Detector:
    """One press for each burst or, where moves blend, one for each finger that joins it."""

    def __init__(self, thresholds: Sequence[float], *, blends: bool) -> None:
        self.thresholds = list(thresholds)
        self.pressed: list[int] = []
        self._blends = blends

    def step(self, scores: Sequence[float]) -> list[tuple[int, bool]]:
        """The changes, as (index of the name, whether it went down), with releases first."""
        if not any(scores):
            return self.release_all()
        share = _RELEASE_SHARE if self._blends else 0.0
        lifted = [index for index in self.pressed if scores[index] <= share * self.thresholds[index]]
        self.pressed = [index for index in self.pressed if index not in lifted]
        joined = [
            index
            for index, (score, threshold) in enumerate(zip(scores, self.thresholds, strict=True))
            if score >= threshold and index not in self.pressed
        ]
        if joined and not self._blends:
            best = max(joined, key=scores.__getitem__)
            joined = [best] if self._has_room(best, scores) else []
        self.pressed += joined
        return [(index, False) for index in lifted] + [(index, True) for index in joined]

    def _has_room(self, index: int, scores: Sequence[float]) -> bool:
        """Rivals for one burst share a probability of 1. Two scores that exceed it are a hold, and a tap during it."""
        return not self.pressed or (len(self.pressed) == 1 and scores[self.pressed[0]] + scores[index] > 1.001)

    def release_all(self) -> list[tuple[int, bool]]:
        lifted, self.pressed = self.pressed, []
        return [(index, False) for index in lifted]
