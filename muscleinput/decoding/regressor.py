"""Force and pose from envelopes: the mean of a kernel regression and of a line or a few small networks."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.decoding.perceptron import Perceptron
from muscleinput.signal.envelopes import Correlations, Envelopes


def kernel(inputs: Floats, landmarks: Floats, decay: float) -> Floats:
    """Likeness of each of (steps, inputs) to each of (landmarks, inputs)."""
    squared = (inputs**2).sum(axis=1)[:, None] + np.einsum("ij,ij->i", landmarks, landmarks) - 2 * inputs @ landmarks.T
    return np.exp(-decay * np.sqrt(np.abs(squared) / inputs.shape[1]))


def compress(envelopes: Floats, exponents: Floats) -> Floats:
    """From (steps, speeds, channels) to (steps, exponents, speeds * channels)."""
    return envelopes.reshape(len(envelopes), 1, -1) ** exponents[:, None]


@dataclass(frozen=True, eq=False)
class Regressor:
    names: tuple[str, ...]
    unmixing: Floats
    seconds: Floats
    exponents: Floats
    mean: Floats  # (exponents, speeds * channels)
    scale: Floats
    landmarks: Floats
    decay: float
    on_kernel: Perceptron
    on_inputs: tuple[Perceptron, ...]
    low: Floats  # (targets,): the range that the calibration showed
    high: Floats
    ceiling: Floats
    even_start: bool = False  # see Envelopes
    correlation_seconds: tuple[float, ...] = ()  # with none, the inputs are the envelopes alone
    correlation_weight: float = 0.0  # the input that a correlation of 1 gives

    def envelopes(self, step_seconds: float) -> Callable[[Floats], Floats]:
        """For one stream: from (steps, hop, channels) to a row a step, of the envelopes and then any correlations."""
        sizes = Envelopes(self.unmixing, self.seconds, step_seconds, self.even_start)
        parts: list[Callable[[Floats], Floats]] = [sizes]
        if self.correlation_seconds:
            parts.append(Correlations(self.unmixing, np.array(self.correlation_seconds), step_seconds))
        return lambda steps: np.concatenate([part(steps).reshape(len(steps), -1) for part in parts], axis=1)

    def predict(self, envelopes: Floats) -> Floats:
        """From what `envelopes` gives to (steps, targets)."""
        rows, width = envelopes.reshape(len(envelopes), -1), self.mean.shape[1]
        sizes = ((compress(rows[:, :width], self.exponents) - self.mean) / self.scale).reshape(len(rows), -1)
        inputs = np.concatenate([sizes, self.correlation_weight * rows[:, width:]], axis=1)
        told = [self.on_kernel(kernel(inputs, self.landmarks, self.decay)), *(part(inputs) for part in self.on_inputs)]
        return np.add.reduce(np.minimum(np.maximum(told, self.low), self.ceiling)) / len(told)
