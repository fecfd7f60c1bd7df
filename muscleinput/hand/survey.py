"""What a calibration showed of each angle column."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from muscleinput.common.arrays import Floats

_MOMENTS = 1000  # looked at in each recording: enough for a median, and quick when a model is loaded
_STRETCH = 16  # samples of EMG that tell how active a moment is: 80 ms of a Myo, well within one movement
_QUIET_PERCENTILE = 20  # of activity: a calibration is taken to rest for at least a fifth of its time


@dataclass(frozen=True, eq=False)
class ColumnStats:
    """A column in the calibration."""

    low: float
    high: float
    rest: float  # while the muscles were quietest
    values: Floats  # a sample, at the same moments for every column; NaN where missing


def survey(
    ranges: Mapping[str, tuple[float, float]], recordings: Sequence[tuple[Floats, Mapping[str, Floats]]]
) -> dict[str, ColumnStats]:
    """`recordings` are pairs of EMG and targets. A column that none of them has is taken to rest at its low end."""
    activity, rows = [np.empty(0)], [np.empty((0, len(ranges)))]
    for emg, targets in recordings:
        if ranges.keys() & targets.keys() and len(emg) > _STRETCH:
            moments = np.linspace(_STRETCH, len(emg) - 1, _MOMENTS).astype(int)
            activity.append(np.abs(np.diff(emg[moments[:, None] - np.arange(_STRETCH), :32], axis=1)).mean(axis=(1, 2)))
            missing = np.full(_MOMENTS, np.nan)
            rows.append(np.column_stack([targets[name][moments] if name in targets else missing for name in ranges]))
    levels, stats = np.concatenate(activity), {}
    for (name, (low, high)), values in zip(ranges.items(), np.concatenate(rows).T, strict=True):
        known, rest = np.isfinite(values), low
        if known.any():
            rest = float(np.median(values[known & (levels <= np.percentile(levels[known], _QUIET_PERCENTILE))]))
        stats[name] = ColumnStats(low, high, rest, values)
    return stats
