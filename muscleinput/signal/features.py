"""What the decoder sees of each step."""

from functools import cache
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
# What np.linalg.eigh calls, after checks that take half as long again. The name is private, and so may go.
_eigh = getattr(getattr(np.linalg, "_umath_linalg", None), "eigh_lo", np.linalg.eigh)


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
        self._paired = _PairedPattern(spec, floor) if PatternLayout(spec.channels).paired else None
        self._floor = np.array(floor)
        self._power = Smoother(POWER_SECONDS, spec.step_seconds)
        self._pattern_power = Smoother(_PATTERN_SECONDS, spec.step_seconds)

    def __call__(self, steps: Floats, power: Floats) -> Features:
        """From (steps, hop, channels), and its mean square of (steps, channels)."""
        pattern = self._paired(steps) if self._paired else self._plain_pattern(power)
        return Features(np.log(self._power(power[:, None]) + self._floor), pattern)

    def _plain_pattern(self, power: Floats) -> Floats:
        power = self._pattern_power(power) + self._floor
        return np.hstack([np.log(power), _SHARE_WEIGHT * (power / power.sum(axis=1, keepdims=True)) ** _SHARE_ROOT])


class _PairedPattern:
    """A live step's time goes into calling NumPy, not into arithmetic, so this makes as few calls as it can."""

    def __init__(self, spec: SignalSpec, floor: float) -> None:
        channels, layout = spec.channels, PatternLayout(spec.channels)
        self._earlier: Floats = np.zeros((max(1, round(_LAG_SECONDS * spec.rate)), channels))
        self._smooth = Smoother(_PATTERN_SECONDS, spec.step_seconds)
        self._floor, self._hop, self._root = np.array(floor), np.array(float(spec.hop)), np.array(_SHARE_ROOT)
        self._diagonal_floor = floor * np.eye(2 * channels, channels)[None]
        self._to_totals = np.ones((channels, channels))
        rows, columns = np.triu_indices(channels, 1)
        lagged = channels * channels
        self._for_leads = np.array(
            [
                lagged + columns * channels + rows,
                lagged + rows * channels + columns,
                rows * (channels + 1),
                columns * (channels + 1),
            ]
        )
        self._upper_halves = layout.flat_index[: 2 * layout.logarithms]
        self._weights = np.repeat([1.0, _SHARE_WEIGHT, 0.5], [layout.logarithms, layout.logarithms, len(rows)])[None]

    def __call__(self, steps: Floats) -> Floats:
        count, _, channels = steps.shape
        lag = len(self._earlier)
        joined = np.concatenate([self._earlier, steps.reshape(-1, channels)])
        self._earlier = joined[-lag:].copy()
        both = np.concatenate([steps, joined[:-lag].reshape(steps.shape)], axis=2)
        # The covariance, above that of earlier samples with present ones.
        moments = self._smooth(both.swapaxes(1, 2) @ steps) / self._hop + self._diagonal_floor
        values, vectors = _eigh(moments[:, :channels])
        values = np.maximum(values, self._floor)
        shares = (values / values.dot(self._to_totals)) ** self._root
        spectra = np.concatenate([np.log(values), shares], axis=1).reshape(count, 2, 1, channels)
        rebuilt = (vectors[:, None] * spectra).reshape(count, -1, channels) @ vectors.swapaxes(1, 2)
        pairs = moments.reshape(count, -1).take(self._for_leads, axis=1)
        leads = (pairs[:, 0] - pairs[:, 1]) / np.sqrt(pairs[:, 2] * pairs[:, 3])
        halves = rebuilt.reshape(count, -1).take(self._upper_halves, axis=1)
        return np.concatenate([halves, leads], axis=1) * self._weights


def step_power(steps: Floats) -> Floats:
    """From (steps, hop, channels) to the mean square, (steps, channels)."""
    return _averaging(steps.shape[1]) @ (steps * steps)


@cache
def _averaging(count: int) -> Floats:
    return np.full(count, 1 / count)
