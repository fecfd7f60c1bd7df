"""Is any finger or gesture under way? Which one is a separate question, so that loudness need not answer it."""

import math
from dataclasses import dataclass

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.signal.features import Features

_LINEAR_SHARE = 0.4
_MAX_LOG_ODDS = 8.0
_SOFTNESS = 4.0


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
        hidden = np.maximum(network_inputs(features.power) @ self.hidden_weights + self.hidden_bias, 0)
        inputs = linear_inputs(features, len(self.linear_weights) - features.power[0].size)
        groups = np.logaddexp.reduceat(inputs @ self.linear_weights + self.linear_bias, [0, self.idle_classes], axis=1)
        return [
            math.tanh(
                ((1 - _LINEAR_SHARE) * _bounded(net + self.output_bias) + _LINEAR_SHARE * _bounded(busy - idle))
                / _SOFTNESS
            )
            for net, (idle, busy) in zip((hidden @ self.output_weights).tolist(), groups.tolist(), strict=True)
        ]


def _bounded(log_odds: float) -> float:
    return max(-_MAX_LOG_ODDS, min(log_odds, _MAX_LOG_ODDS))
