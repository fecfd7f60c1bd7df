"""The motor-unit model: a drive to the muscles in, surface EMG out."""

import math

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.sources.simulator.anatomy import UNITS_PER_MUSCLE, motor_units
from muscleinput.sources.simulator.settings import Settings

_SLOWEST_FIRING = 10.0  # Hz, at recruitment
_FIRING_GAIN = 30.0  # Hz for each unit of drive above that
_IRREGULARITY = 0.06  # cycles gained or lost at each discharge, as a standard deviation
_HALF_POTENTIAL = 0.009  # seconds


class Arm:
    """The signal is the sum of every unit's train of action potentials, plus what the electrodes add."""

    def __init__(self, settings: Settings, random: np.random.Generator) -> None:
        self._settings = settings
        self._units = motor_units(settings)
        self._random = random
        self._phase = random.random(len(self._units.threshold))  # a unit fires on reaching 1, 2, ...
        self._taps = np.arange(math.ceil((2 * _HALF_POTENTIAL + self._units.delay.max()) * settings.rate))
        self._tail = np.zeros((len(self._taps), settings.channels))  # of potentials that began in earlier chunks
        self._pickup = np.random.default_rng(settings.arm).uniform(0.5, 1.5, (2, settings.channels))
        self._count = 0

    def advance(self, drive: Floats) -> Floats:
        """`drive` is (samples, muscles), from 0 to 1. Returns (samples, channels)."""
        count = len(drive)
        emg = np.zeros((count + len(self._taps), self._settings.channels))
        emg[: len(self._taps)] = self._tail
        if drive.any():
            emg += self._potentials(drive)
        self._tail = emg[count:]
        return emg[:count] + self._interference(count)

    def _potentials(self, drive: Floats) -> Floats:
        """(samples + taps, channels): the action potentials that begin in this chunk."""
        rate, units = self._settings.rate, self._units
        excess = np.repeat(drive, UNITS_PER_MUSCLE, axis=1) - units.threshold
        step = np.where(excess > 0, _SLOWEST_FIRING + _FIRING_GAIN * excess, 0) / rate
        phase = self._phase + np.cumsum(step, axis=0)
        discharges = np.floor(np.maximum(phase, 0))
        sample, unit = np.nonzero(np.diff(discharges, axis=0, prepend=0))
        self._phase = phase[-1] - discharges[-1]
        jitter = self._random.normal(0, _IRREGULARITY, len(unit))
        self._phase[unit] = np.minimum(self._phase[unit] + jitter, 0.99)  # only drive may complete a cycle

        # Discharges fall between samples, and nothing stops them from aliasing at a low rate, as on a Myo.
        age = (self._taps[:, None] + phase[sample, unit] % 1 / step[sample, unit]) / rate  # (taps, discharges)
        time = (age - _HALF_POTENTIAL - units.delay[:, None, unit]) / units.width[unit]
        fired, column = np.unique(unit, return_inverse=True)
        trains = np.zeros((self._settings.rows, len(drive) + len(self._taps), len(fired)))
        for train, potential in zip(trains, time * np.exp((1 - time**2) / 2), strict=True):
            np.add.at(train, (sample + self._taps[:, None], column), potential)
        return np.hstack(list(trains @ units.gain[:, fired]))

    def _interference(self, count: int) -> Floats:
        settings = self._settings
        time = (self._count + np.arange(count)[:, None]) / settings.rate
        self._count += count
        hum = settings.hum * np.sin(2 * np.pi * settings.mains * time + 1) * self._pickup[0]
        noise = self._random.normal(0, settings.noise, (count, settings.channels))
        return noise + hum + settings.offset * self._pickup[1]
