"""The ways in which a ring of electrodes can sit on the arm."""

from typing import NamedTuple

import numpy as np

from muscleinput.common.arrays import Ints

_MAX_RING = 16  # more electrodes than this are a grid or loose sensors, which do not turn


class Turn(NamedTuple):
    electrodes: int = 0
    mirrored: bool = False

    def order(self, channels: int) -> Ints:
        """`samples[:, order]` is what the band would have picked up after this turn."""
        return np.roll(np.arange(channels)[:: -1 if self.mirrored else 1], self.electrodes)

    def inverse_order(self, channels: int) -> Ints:
        """The order that undoes it."""
        return np.argsort(self.order(channels))

    def is_near(self, other: "Turn", channels: int) -> bool:
        """Within an electrode."""
        apart = (self.electrodes - other.electrodes) % channels
        return self.mirrored == other.mirrored and min(apart, channels - apart) <= 1

    def __str__(self) -> str:
        count = abs(self.electrodes)
        turned = f"turned by {count} electrode{'s' * (count != 1)}"
        if self.mirrored:
            return "flipped or on the other arm" + f", and {turned}" * bool(count)
        return turned if count else "not turned"


def is_ring(channels: int) -> bool:
    return 4 <= channels <= _MAX_RING


def possible_turns(channels: int) -> list[Turn]:
    """No turn comes first."""
    if not is_ring(channels):
        return [Turn()]
    shifts = sorted(range(-((channels - 1) // 2), channels // 2 + 1), key=abs)
    return [Turn(shift, mirrored) for mirrored in (False, True) for shift in shifts]
