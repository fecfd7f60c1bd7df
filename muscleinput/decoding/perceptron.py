"""A multilayer perceptron with one hidden layer, small enough to run in NumPy at each step."""

from dataclasses import dataclass

import numpy as np

from muscleinput.common.arrays import Floats


@dataclass(frozen=True, eq=False)
class Perceptron:
    hidden_weights: Floats  # (inputs, units)
    hidden_bias: Floats
    output_weights: Floats  # (units, outputs)
    output_bias: Floats

    def logits(self, inputs: Floats) -> Floats:
        """From (steps, inputs) to (steps, outputs)."""
        return np.maximum(inputs @ self.hidden_weights + self.hidden_bias, 0) @ self.output_weights + self.output_bias


def softmax(logits: Floats) -> Floats:
    """Along the last axis."""
    odds = np.exp(logits - logits.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)
