"""Labels on the clock of a recording's samples."""

from dataclasses import replace

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.recording.types import Label


def label_origin(labels: tuple[Label, ...], start: float, duration: float) -> float:
    """The time of the first sample on the labels' clock: the file's first stamp, unless 0 fits more of them."""
    return max((start, 0.0), key=lambda origin: sum(0 <= label.onset - origin <= duration for label in labels))


def place_labels(labels: tuple[Label, ...], times: Floats, rate: float) -> tuple[Label, ...]:
    """Move labels from the clock of `times`, one a sample, to that of the count. Those inside a gap are dropped."""
    shifts = times - np.arange(len(times)) / rate
    if np.ptp(shifts) < 0.5 / rate:
        return tuple(replace(label, onset=label.onset - float(times[0])) for label in labels)
    placed = []
    for label in labels:
        first, end = np.searchsorted(times, [label.onset - 0.5 / rate, label.end - 0.5 / rate]).tolist()
        if first in (0, len(times)):
            shift = float(shifts[min(first, len(times) - 1)])
            stop = end / rate if 0 < end < len(times) else label.end - shift
            placed.append(replace(label, onset=label.onset - shift, duration=max(stop - label.onset + shift, 0)))
        elif times[first] <= label.end + 1 / rate:
            placed.append(replace(label, onset=first / rate, duration=(end - first) / rate))
    return tuple(placed)
