"""The rate that a column of stamps shows, and whether each stamp can be trusted."""

import math
from dataclasses import dataclass

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.recording.cells import SECONDS_PER_UNIT

GAP_STEPS = 1.5
_NOMINAL_RATES = (50, 100, 125, 200, 250, 500, 1000, 2000, 4000, 8000, 128, 256, 512, 1024, 2048, 4096)
_SLOWEST = 9.9  # Hz; stamps that would give less are in a smaller unit
_EPOCH = 1e8  # seconds; a later stamp is a date


@dataclass(frozen=True)
class Clock:
    rate: float
    unit: float = 1.0  # seconds in one unit of the stamps
    start: float = 0.0
    exact: bool = False  # stamps are the samples' own times, not those of their arrival


def read_clock(stamps: Floats, unit: float | None, rate: float | None) -> Clock | None:
    """Judge a file's first stamps. A known `rate` wins. None: the rate stays open."""
    stamps = stamps[np.isfinite(stamps)]
    steps = np.diff(stamps)
    if not (steps > 0).any():
        return Clock(rate) if rate else None
    usual = float(np.median(steps))
    even = abs(steps - usual) < 0.3 * usual
    # Gaps aside, an exact clock ticks evenly. Bursts show as many short steps.
    exact = bool(even.mean() > 0.85 and (steps < 0.7 * usual).mean() < 0.01)
    if exact:
        ticks = steps[(steps > 0.5 * usual) & (steps < GAP_STEPS * usual)]
        step = float(ticks.mean())
        tolerance = float(np.ptp(ticks) * math.sqrt(1 + len(steps) - len(ticks)) / ticks.sum())
    else:
        step, tolerance = _fit_bursts(steps)
    if not 1e-9 < step < 1e12:
        return Clock(rate) if rate else None
    units = SECONDS_PER_UNIT.values()
    if unit is None and rate:
        unit = min(units, key=lambda unit: abs(math.log(step * unit * rate)))
    unit = unit or next((unit for unit in units if 1 / (step * unit) >= _SLOWEST), None)
    if unit is None:
        return None
    measured, start = 1 / (step * unit), float(stamps[0] * unit)
    exact = exact and abs(start) < _EPOCH
    if rate:
        return Clock(rate, unit, start, exact and abs(measured / rate - 1) < 0.01)
    for nominal in _NOMINAL_RATES:  # the commoner come first, for a file too short to tell 500 from 512
        if abs(measured / nominal - 1) <= tolerance:
            return Clock(float(nominal), unit, start, exact)
    whole = round(measured, 0)
    is_whole = abs(whole / measured - 1) <= min(tolerance, 0.002)
    return Clock(whole if is_whole else float(f"{measured:.6g}"), unit, start, exact)


def _fit_bursts(steps: Floats) -> tuple[float, float]:
    """The mean step of uneven stamps, and the share by which the device's nominal one may differ."""
    steps = steps[abs(steps) <= 20 * np.percentile(steps[steps > 0], 90)]  # pauses and resets say nothing of the rate
    times = np.concatenate([[0], np.cumsum(steps)])
    count = np.arange(len(times))
    step, offset = np.polyfit(count, times, 1)
    if not step > 0:
        return 0.0, 0.0
    scatter = float(np.std(times - offset - step * count) / step)
    only_rounded = scatter < 0.45
    return float(step), min(0.1, 4 * scatter / len(times) + (0 if only_rounded else 0.015))
