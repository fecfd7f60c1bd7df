"""Is any finger or gesture under way? Which one is a separate question, so that loudness need not answer it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from muscleinput.arrays import Floats, Ints
from muscleinput.signal.features import POWER_SECONDS, Features

_LINEAR_SHARE = 0.4
_MAX_LOG_ODDS = 8.0
_SOFTNESS = 4.0
_ZERO = np.array(0.0)  # NumPy would convert a plain number at each call


def network_inputs(power: Floats) -> Floats:
    """From (steps, speeds, channels). The sorted half stays the same when the band turns."""
    return np.concatenate([power, np.sort(power, axis=2)], axis=2).reshape(len(power), -1)


def linear_inputs(features: Features, logarithms: int) -> Floats:
    return np.concatenate([features.power.reshape(len(features.power), -1), features.pattern[:, :logarithms]], axis=1)


@dataclass(frozen=True, eq=False)
class Gate:
    """A small network, which learns the shape of a burst, beside a linear discriminant, which needs few examples."""

    hidden_weights: Floats
    hidden_bias: Floats
    output_weights: Floats
    output_bias: float
    linear_weights: Floats  # (inputs, classes); the first `idle_classes` are no press
    linear_bias: Floats
    idle_classes: int

    def evidence(self, features: Features) -> list[float]:
        """For each step, from -1 (surely nothing) to 1 (surely a press)."""
        power, pattern = features
        count = len(power)
        ranked = power.copy()
        ranked.sort()
        weights, bias, group_starts = self._first_layer
        logarithms = pattern[:, : len(weights) - 2 * power.size // count]
        inputs = np.concatenate([power.reshape(count, -1), ranked.reshape(count, -1), logarithms], axis=1)
        sums = inputs.dot(weights) + bias
        network = np.maximum(sums[:, : len(self.hidden_bias)], _ZERO).dot(self.output_weights)
        groups = np.logaddexp.reduceat(sums, group_starts, axis=1)
        return [
            math.tanh(
                ((1 - _LINEAR_SHARE) * _bounded(net + self.output_bias) + _LINEAR_SHARE * _bounded(busy - idle))
                / _SOFTNESS
            )
            for net, (idle, busy) in zip(network.tolist(), groups.tolist(), strict=True)
        ]

    @cached_property
    def _first_layer(self) -> tuple[Floats, Floats, Ints]:
        """Hidden units, idle classes and busy ones side by side, over power, sorted power and logarithms."""
        units = len(self.hidden_bias)
        by_half = self.hidden_weights.reshape(len(POWER_SECONDS), 2, -1, units).swapaxes(0, 1).reshape(-1, units)
        powers = len(by_half) // 2
        weights = np.zeros((powers + len(self.linear_weights), units + len(self.linear_bias)))
        weights[: 2 * powers, :units] = by_half
        weights[:powers, units:], weights[2 * powers :, units:] = np.split(self.linear_weights, [powers])
        bias = np.concatenate([self.hidden_bias, self.linear_bias])[None]
        return weights, bias, np.array([units, units + self.idle_classes])


def _bounded(log_odds: float) -> float:
    return log_odds if abs(log_odds) < _MAX_LOG_ODDS else math.copysign(_MAX_LOG_ODDS, log_odds)
