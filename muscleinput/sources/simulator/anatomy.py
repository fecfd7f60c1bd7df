"""Where the muscles lie, what their motor units are like, and how strongly each electrode hears them."""

from dataclasses import dataclass

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.common.names import FINGERS
from muscleinput.sources.simulator.settings import Settings

MUSCLES = (*FINGERS, "wrist flexor", "wrist extensor", "supinator")
UNITS_PER_MUSCLE = 60

_BEARINGS = np.array([0.02, 0.21, 0.40, 0.60, 0.80, 0.30, 0.70, 0.91])  # of each muscle, in turns round the arm
_ARM_RADIUS = 40.0  # mm, as are the other lengths
_ROW_SPACING = 8.0
_LAST_RECRUITED = 0.7  # the drive above which force grows by firing rate alone
_SMALLEST_UNIT = 9.0  # signal units, heard from a distance of _REACH
_REACH = 16.0


@dataclass(frozen=True, eq=False)
class MotorUnits:
    """Each of `threshold` and `width` is (units,), muscle by muscle."""

    threshold: Floats  # the drive, from 0 to 1, that recruits the unit
    width: Floats  # seconds: the time scale of its action potential
    delay: Floats  # (rows, units): seconds that the potential travels to each ring
    gain: Floats  # (rows, units, columns)


def motor_units(settings: Settings) -> MotorUnits:
    """The same `settings.arm` gives the same units under any band."""
    random = np.random.default_rng(settings.arm)
    count = len(MUSCLES) * UNITS_PER_MUSCLE
    # The size principle: many small units are recruited early, and a few large ones late.
    rank = np.tile(np.linspace(0, 1, UNITS_PER_MUSCLE), len(MUSCLES))
    threshold = _LAST_RECRUITED * 30 ** (rank - 1)
    size = _SMALLEST_UNIT * 5**rank

    bearing = np.repeat(random.normal(_BEARINGS, 0.015), UNITS_PER_MUSCLE) + random.normal(0, 0.02, count)
    depth = np.repeat(random.uniform(11, 14, len(MUSCLES)), UNITS_PER_MUSCLE) + random.uniform(-2, 2, count)
    position = (_ARM_RADIUS - depth) * np.exp(2j * np.pi * bearing)
    end_plate = random.normal(0, 6, count)
    speed = 3500 + 1500 * rank  # mm/s along the fibres
    width = random.uniform(0.0016, 0.0028, count)

    turns = (np.arange(settings.columns) - settings.rotation) / settings.columns
    electrodes = _ARM_RADIUS * np.exp(2j * np.pi * (-turns if settings.mirror else turns))
    across = np.abs(position[:, None] - electrodes)
    rings = (np.arange(settings.rows) - (settings.rows - 1) / 2) * _ROW_SPACING
    along = np.abs(rings[:, None] - end_plate)
    gain = np.exp(-along / 100)[:, :, None] * size[:, None] * (_REACH / across) ** 2
    return MotorUnits(threshold, width, along / speed, gain)
