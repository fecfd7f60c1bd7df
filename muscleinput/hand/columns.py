"""How a recording's angle columns stand to the hand model. No file says, so their values have to."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.common.names import FINGERS
from muscleinput.hand.skeleton import FULL_CURL, JOINTS

WHOLE_FINGER = 140.0  # degrees that stand for a curl of 1: as far as a finger's three joints go, in Euclid's measure
_SLACK = 0.4  # of a joint's range: a column that strays further beyond it is in some other unit
_NARROWEST = 1 / 3  # of the widest column's range, so that a finger which never moved does not flail with its noise
_BENDING = {joint: full for joints in FULL_CURL.values() for joint, full in joints.items()}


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


@dataclass(frozen=True, eq=False)
class Seen:
    """A column in the calibration."""

    low: float
    high: float
    rest: float  # while the muscles were quietest
    values: Floats  # a sample, at the same moments for every column; NaN where missing


def read_columns(seen: Mapping[str, Seen]) -> dict[str, Column]:
    """By column name. A finger with a bending joint of its own has no use for a whole-finger column."""
    parts = {name.removeprefix("angle_"): one for name, one in seen.items() if name.startswith("angle_")}
    joints = {part: one for part, one in parts.items() if part in JOINTS}
    fingers = {part: one for part, one in parts.items() if part in FINGERS and not FULL_CURL[part].keys() & joints}
    unit = _unit(list(joints.values()))
    known = [column for part, one in joints.items() if unit and (column := _anatomical(part, one, unit))]
    unknown = {part: one for part, one in joints.items() if all(part != column.part for column in known)}
    return {f"angle_{column.part}": column for column in known + _stretched(unknown) + _stretched(fingers)}


def _unit(joints: list[Seen]) -> float | None:
    """Degrees in the joints' unit; None if they are shares from 0 to 1."""
    largest = max((max(-one.low, one.high) for one in joints), default=0.0)
    if 0.9 < largest < 1.05 and all(one.low > -0.05 for one in joints):
        return None
    return math.degrees(1) if largest < 3.5 else 1.0


def _anatomical(joint: str, seen: Seen, unit: float) -> Column | None:
    """Flexion may be positive, negative, or the angle inside the bend: whichever fits the joint's range best."""
    low, high = JOINTS[joint]

    def excess(column: Column) -> float:
        least, most = sorted(map(column.degrees, (seen.low, seen.high)))
        return max(low - least, most - high, 0.0) / (high - low)

    forms = [(unit, 0.0), (-unit, 0.0), (-unit, 180.0)]
    best = min((Column(joint, scale, offset, anatomical=True) for scale, offset in forms), key=excess)
    return best if excess(best) <= _SLACK else None


def _stretched(parts: Mapping[str, Seen]) -> list[Column]:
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
