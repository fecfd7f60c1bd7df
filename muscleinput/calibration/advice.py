"""What held-out scores mean for the wearer."""

from collections.abc import Mapping

from muscleinput.training.faintness import faintness_advice
from muscleinput.training.metrics import Score

GOOD_ENOUGH = 0.8  # in precision and in recall
_USABLE_F1 = 0.5


def is_usable(scores: Mapping[str, Score]) -> bool:
    """Whether anything at all is recognised. A model that only guesses would send stray keys."""
    return any(score.f1 >= _USABLE_F1 for score in scores.values())


def advise(name: str, score: Score, *, faint: bool = False) -> str | None:
    """What to do about a weak finger or gesture, or None if it is fine. A `faint` one is weak whatever its score."""
    if min(score.precision, score.recall) >= GOOD_ENOUGH:
        return faintness_advice([name]) if faint else None
    misses = score.labels - score.hits
    other = max(score.confused_with, key=score.confused_with.__getitem__, default=None)
    if other and 2 * score.confused_with[other] >= misses:
        return (
            f"{name} is taken for {other}. Keep the other fingers relaxed, turn the band a little or move it "
            "to the thickest part of the forearm, and calibrate again. Or leave one of the two out."
        )
    if faint:
        return faintness_advice([name])
    if score.recall <= score.precision:
        return f"{name} is often missed. Press more firmly, tighten the band, and calibrate again. Or leave it out."
    return (
        f"{name} fires when it should not. Relax fully between cues, do not tap during the ordinary movement, "
        "and calibrate again."
    )
