"""The hand model as it applies to one calibration's angle columns. No file gives their units, so their values must."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.common.names import FINGERS
from muscleinput.hand.skeleton import CAPPED, COUPLED, FULL_CURL, JOINTS, complete, curl_of
from muscleinput.hand.survey import ColumnStats

WHOLE_FINGER = 140.0  # degrees that stand for a curl of 1: as far as a finger's three joints go, in Euclid's measure
_SLACK = 0.4  # of a joint's range: a column that strays further beyond it is in some other unit
_NARROWEST = 1 / 3  # of the widest column's range, so that a finger which never moved does not flail with its noise
_BENDING = {joint: full for joints in FULL_CURL.values() for joint, full in joints.items()}
_TOLERANCE = 3.0  # degrees by which any calibration may miss a coupling, for the sensor's own error
_LOOSEST_COUPLING = 0.6  # its error over the following joint's spread: it must explain about two thirds of the variance
_CAPPED_SHARE = 0.95  # of the bent moments that must obey a cap; the others may be glitches


@dataclass(frozen=True)
class Column:
    """One that is named after a joint or a whole finger."""

    part: str
    scale: float  # degrees of the hand model for one of its own units
    offset: float
    anatomical: bool  # False if its unit is unknown, so that its range was only stretched over the joint's

    def degrees(self, value: float) -> float:
        return self.scale * value + self.offset

    def value(self, degrees: float) -> float:
        return (degrees - self.offset) / self.scale


def _read_columns(seen: Mapping[str, ColumnStats]) -> dict[str, Column]:
    """By column name. A finger with a bending joint of its own has no use for a whole-finger column."""
    parts = {name.removeprefix("angle_"): one for name, one in seen.items() if name.startswith("angle_")}
    joints = {part: one for part, one in parts.items() if part in JOINTS}
    fingers = {part: one for part, one in parts.items() if part in FINGERS and not FULL_CURL[part].keys() & joints}
    unit = _unit(list(joints.values()))
    known = [column for part, one in joints.items() if unit and (column := _anatomical(part, one, unit))]
    unknown = {part: one for part, one in joints.items() if all(part != column.part for column in known)}
    return {f"angle_{column.part}": column for column in known + _stretched(unknown) + _stretched(fingers)}


def _unit(joints: list[ColumnStats]) -> float | None:
    """Degrees in the joints' unit; None if they are shares from 0 to 1."""
    largest = max((max(-one.low, one.high) for one in joints), default=0.0)
    if 0.9 < largest < 1.05 and all(one.low > -0.05 for one in joints):
        return None
    return math.degrees(1) if largest < 3.5 else 1.0


def _anatomical(joint: str, seen: ColumnStats, unit: float) -> Column | None:
    """Flexion may be positive, negative, or the angle inside the bend: whichever fits the joint's range best."""
    low, high = JOINTS[joint]

    def excess(column: Column) -> float:
        least, most = sorted(map(column.degrees, (seen.low, seen.high)))
        return max(low - least, most - high, 0.0) / (high - low)

    forms = [(unit, 0.0), (-unit, 0.0), (-unit, 180.0)]
    best = min((Column(joint, scale, offset, anatomical=True) for scale, offset in forms), key=excess)
    return best if excess(best) <= _SLACK else None


def _stretched(parts: Mapping[str, ColumnStats]) -> list[Column]:
    """The end at which the fingers rest, taken together, is straight; the other is a full curl."""
    widest = max((one.high - one.low for one in parts.values()), default=0.0)
    falling = np.sum([one.rest - (one.low + one.high) / 2 for one in parts.values()]) > 0
    columns = []
    for part, one in parts.items():
        span = max(one.high - one.low, _NARROWEST * widest) or 1.0
        if part in FINGERS or part in _BENDING:
            scale = _BENDING.get(part, WHOLE_FINGER) / (-span if falling else span)
            origin = one.high if falling else one.low
        else:
            scale, origin = (JOINTS[part][1] - JOINTS[part][0]) / span, one.rest
        columns.append(Column(part, scale, -scale * origin, anatomical=False))
    return columns


class FittedHand:
    """A coupling holds only if the calibration bears it out: what was measured outranks the rule of thumb."""

    def __init__(self, seen: Mapping[str, ColumnStats]) -> None:
        self.seen = seen
        self.columns = _read_columns(seen)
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
