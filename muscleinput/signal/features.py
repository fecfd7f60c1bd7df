"""What the decoder sees of each step."""

from typing import NamedTuple

import numpy as np

from muscleinput.arrays import Floats, Ints
from muscleinput.signal.frontend import SignalSpec, Smoother

POWER_SECONDS = np.array([[0.02], [0.06], [0.2]])
_PATTERN_SECONDS = 0.04
_LAG_SECONDS = 0.005
_MAX_PAIRED_CHANNELS = 16  # pairs grow with the square, and more electrodes tell fingers apart by power alone
# Logarithms stress the quiet channels. A root of each channel's share of the power stresses the loud ones.
_SHARE_ROOT, _SHARE_WEIGHT = 0.4, 5.0


class Features(NamedTuple):
    power: Floats  # (steps, speeds, channels): log power, quickest first
    pattern: Floats  # (steps, features): how the channels move together, laid out as in PatternLayout


class PatternLayout:
    """Three matrices over pairs of channels, flattened: log covariance, a root of it, and which channel leads."""

    def __init__(self, channels: int) -> None:
        self.channels = channels
        self.paired = channels <= _MAX_PAIRED_CHANNELS
        rows, columns = np.triu_indices(channels) if self.paired else np.diag_indices(channels)
        apart = rows != columns
        self.logarithms = len(rows)  # how many features the first matrix gives
        self._matrix = np.repeat([0, 1, 2], [len(rows), len(rows), apart.sum()])
        self._rows = np.concatenate([rows, rows, rows[apart]])
        self._columns = np.concatenate([columns, columns, columns[apart]])
        self.flat_index = (self._matrix * channels + self._rows) * channels + self._columns

    def gain_directions(self) -> Floats:
        """(channels, features): how the pattern moves when one channel's log power does."""
        own = (self._matrix == 0) & (self._rows == self._columns)
        return ((self._rows == np.arange(self.channels)[:, None]) & own).astype(float)

    def involving(self, channels: tuple[int, ...]) -> Floats:
        """(features,): 1 where a feature is about any of those channels."""
        return (np.isin(self._rows, channels) | np.isin(self._columns, channels)).astype(float)

    def reordered(self, patterns: Floats, order: Ints) -> Floats:
        """The patterns that `samples[:, order]` would have given."""
        rows, columns = order[self._rows], order[self._columns]
        wanted = (self._matrix * self.channels + np.minimum(rows, columns)) * self.channels + np.maximum(rows, columns)
        sign = np.where((self._matrix == 2) & (rows > columns), -1.0, 1.0)
        return patterns[..., np.searchsorted(self.flat_index, wanted)] * sign


class FeatureStream:
    """`floor` is a power well below that of rest, which keeps every logarithm finite."""

    def __init__(self, spec: SignalSpec, floor: float) -> None:
        self._layout = PatternLayout(spec.channels)
        self._floor = floor
        self._power = Smoother(POWER_SECONDS, spec.step_seconds)
        self._moments = Smoother(_PATTERN_SECONDS, spec.step_seconds)
        self._earlier: Floats = np.zeros((max(1, round(_LAG_SECONDS * spec.rate)), spec.channels))

    def __call__(self, steps: Floats, power: Floats) -> Features:
        """From (steps, hop, channels), and its mean square of (steps, channels)."""
        pattern = self._paired_pattern(steps) if self._layout.paired else self._plain_pattern(power)
        return Features(np.log(self._power(power[:, None]) + self._floor), pattern)

    def _plain_pattern(self, power: Floats) -> Floats:
        power = self._moments(power) + self._floor
        return np.hstack([np.log(power), _SHARE_WEIGHT * (power / power.sum(axis=1, keepdims=True)) ** _SHARE_ROOT])

    def _paired_pattern(self, steps: Floats) -> Floats:
        count, hop, channels = steps.shape
        lag = len(self._earlier)
        joined = np.concatenate([self._earlier, steps.reshape(-1, channels)])
        self._earlier = joined[-lag:].copy()
        both = np.concatenate([steps, joined[:-lag].reshape(steps.shape)], axis=2)
        moments = self._moments(steps.swapaxes(1, 2) @ both / hop)
        covariance, lagged = moments[:, :, :channels], moments[:, :, channels:]
        values, vectors = np.linalg.eigh(covariance)
        values = np.abs(values[:, None]) + self._floor
        shares = _SHARE_WEIGHT * (values / values.sum(axis=2, keepdims=True)) ** _SHARE_ROOT
        spread = np.sqrt(2 * (covariance.diagonal(axis1=1, axis2=2) + self._floor))
        leads = (lagged - lagged.swapaxes(1, 2)) / (spread[:, :, None] * spread[:, None])
        rebuilt = np.concatenate([vectors * np.log(values), vectors * shares], axis=1) @ vectors.swapaxes(1, 2)
        return np.concatenate([rebuilt, leads], axis=1).reshape(count, -1).take(self._layout.flat_index, axis=1)


def step_power(steps: Floats) -> Floats:
    """From (steps, hop, channels) to the mean square, (steps, channels)."""
    return np.add.reduce(steps * steps, axis=1) / steps.shape[1]
