"""A multilayer perceptron, small enough to run in NumPy at each step."""

from dataclasses import dataclass

import numpy as np

from muscleinput.common.arrays import Floats


@dataclass(frozen=True, eq=False)
class Perceptron:
    """A line, or with more than one layer a network of rectified units."""

    weights: tuple[Floats, ...]  # each (inputs, outputs)
    biases: tuple[Floats, ...]

    def __call__(self, values: Floats) -> Floats:
        """From (steps, inputs) to (steps, outputs)."""
        for index, (weights, bias) in enumerate(zip(self.weights, self.biases, strict=True)):
            values = (np.maximum(values, 0) if index else values) @ weights + bias
        return values


def softmax(logits: Floats) -> Floats:
    """Along the last axis."""
    odds = np.exp(logits - logits.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)
