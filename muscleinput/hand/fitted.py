"""The hand model as it applies to one calibration's columns."""

from collections.abc import Mapping

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.common.names import FINGERS
from muscleinput.hand.columns import WHOLE_FINGER, Seen, read_columns
from muscleinput.hand.skeleton import CAPPED, COUPLED, FULL_CURL, JOINTS, complete, curl_of

_TOLERANCE = 3.0  # degrees by which any calibration may miss a coupling, for the sensor's own error
_LOOSEST_COUPLING = 0.6  # its error over the following joint's spread: it must explain about two thirds of the variance
_CAPPED_SHARE = 0.95  # of the bent moments that must obey a cap; the others may be glitches


class FittedHand:
    """A coupling holds only if the calibration bears it out: what was measured outranks the rule of thumb."""

    def __init__(self, seen: Mapping[str, Seen]) -> None:
        self.seen = seen
        self.columns = read_columns(seen)
        parts = {column.part for column in self.columns.values()}
        self.fingers = tuple(finger for finger in FINGERS if parts & {finger, *FULL_CURL[finger]})
        self._bounded = {column.part: (name, column) for name, column in self.columns.items() if column.anatomical}
        self._coupled = [rule for rule in self._among_columns(COUPLED) if _follows(*self._sides(*rule))]
        self._capped = [rule for rule in self._among_columns(CAPPED) if _stays_under(*self._sides(*rule))]

    def apply(self, targets: dict[str, float]) -> dict[str, float]:
        """Constrain `targets` in their own units, and add each `curl_<finger>`. Gives all 21 angles in degrees."""
        degrees = {column.part: column.degrees(targets[name]) for name, column in self.columns.items()}
        for joint in self._bounded:
            low, high = JOINTS[joint]
            degrees[joint] = min(max(degrees[joint], low), high)
        for joint, leader, share in self._coupled:
            degrees[joint] = share * degrees[leader]
        for joint, leader, share in self._capped:
            degrees[joint] = min(degrees[joint], share * degrees[leader])
        for joint, (name, column) in self._bounded.items():
            targets[name] = column.value(degrees[joint])
        for finger in self.fingers:
            curl = degrees.pop(finger) / WHOLE_FINGER if finger in degrees else curl_of(finger, degrees)
            targets[f"curl_{finger}"] = degrees[f"curl_{finger}"] = min(max(curl, 0.0), 1.0)
        return complete(degrees)

    def in_columns(self, angles: Mapping[str, float]) -> dict[str, float]:
        """All 21 angles as the columns would show them, and no further than the calibration reached."""
        degrees = {**angles, **{finger: WHOLE_FINGER * curl_of(finger, angles) for finger in FINGERS}}
        return {
            name: min(max(column.value(degrees[column.part]), self.seen[name].low), self.seen[name].high)
            for name, column in self.columns.items()
        }

    @property
    def weights(self) -> dict[str, float]:
        """The columns that make a pose, and what brings them to one unit. With no finger named, it is every angle."""
        named = {name: abs(column.scale) for name, column in self.columns.items()}
        return named or dict.fromkeys(self.seen, 1.0)

    def _among_columns(self, rules: Mapping[str, tuple[str, float]]) -> list[tuple[str, str, float]]:
        return [(joint, *rule) for joint, rule in rules.items() if {joint, rule[0]} <= self._bounded.keys()]

    def _sides(self, joint: str, leader: str, share: float) -> tuple[Floats, Floats]:
        """What the calibration measured of a joint, and what the rule makes of its leader."""
        columns = (self._bounded[joint], self._bounded[leader])
        both = np.array([column.scale * self.seen[name].values + column.offset for name, column in columns])
        measured, leading = both[:, np.isfinite(both).all(axis=0)]
        return measured, share * leading


def _follows(measured: Floats, ruled: Floats) -> bool:
    if not len(measured):
        return False
    return bool(np.sqrt(np.mean((measured - ruled) ** 2)) <= max(_TOLERANCE, _LOOSEST_COUPLING * float(measured.std())))


def _stays_under(measured: Floats, ruled: Floats) -> bool:
    bent = measured > _TOLERANCE  # a hand at rest obeys any cap
    return bool(bent.any() and np.mean(measured[bent] <= ruled[bent] + _TOLERANCE) >= _CAPPED_SHARE)
