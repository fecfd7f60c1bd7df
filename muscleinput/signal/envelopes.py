"""The signal's size and its channels' correlations at several speeds.

Size is never normalised on the fly, since that would erase force.
"""

import numpy as np

from muscleinput.common.arrays import Floats

_SILENCE = 1e-3  # power, where a channel's mean size is 1: fainter channels have no correlation to speak of


class _MovingAverage:
    """Exponential, with the time constants `seconds`: from (steps, values) to (steps, speeds, values)."""

    def __init__(self, seconds: Floats, step_seconds: float, even_start: bool) -> None:
        self._gain = -np.expm1(-step_seconds / seconds)[:, None]
        self._even_steps = 1 / self._gain.min() if even_start else 1
        self._steps = 0
        self._mean: Floats = np.zeros(1)

    def __call__(self, rows: Floats) -> Floats:
        means = np.empty((len(rows), len(self._gain), rows.shape[1]))
        for index, row in enumerate(rows):
            self._steps += 1
            gain = np.maximum(self._gain, 1 / self._steps) if self._steps <= self._even_steps else self._gain
            means[index] = self._mean = self._mean + gain * (row - self._mean)
        return means


class Envelopes:
    """`unmixing` is (channels, channels). It takes out what neighbours share, which leaves each muscle's own part.

    With `even_start`, an envelope is the plain mean of a stream younger than its time constant. Without, the first
    step stands for all the time before it, and misleads a slow envelope for many seconds.
    """

    def __init__(self, unmixing: Floats, seconds: Floats, step_seconds: float, even_start: bool = False) -> None:
        self._unmixing = unmixing
        self._average = _MovingAverage(seconds, step_seconds, even_start)

    def __call__(self, steps: Floats) -> Floats:
        """From (steps, hop, channels) to (steps, speeds, channels). Smoothing the root keeps spikes from ruling."""
        return self._average(np.sqrt(np.abs(steps @ self._unmixing).mean(axis=1))) ** 2


class Correlations:
    """Of each pair of unmixed channels. They tell apart muscles that are equally loud under the same electrodes."""

    def __init__(self, unmixing: Floats, seconds: Floats, step_seconds: float) -> None:
        self._unmixing = unmixing
        self._average = _MovingAverage(seconds, step_seconds, even_start=True)
        self._first, self._second = np.triu_indices(len(unmixing), 1)

    def __call__(self, steps: Floats) -> Floats:
        """From (steps, hop, channels) to (steps, speeds, pairs)."""
        count, hop, channels = steps.shape
        unmixed = steps @ self._unmixing
        covariance = self._average((unmixed.transpose(0, 2, 1) @ unmixed / hop).reshape(count, channels**2))
        size = np.sqrt(covariance[..., :: channels + 1] + _SILENCE)
        return covariance[..., self._first * channels + self._second] / size[..., self._first] / size[..., self._second]
