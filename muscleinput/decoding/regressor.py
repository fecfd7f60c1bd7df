"""Force and pose from envelopes: a linear part that extrapolates, and a kernel part that bends."""

from dataclasses import dataclass

import numpy as np

from muscleinput.arrays import Floats

_KERNEL_DECAY = 0.3


def kernel(inputs: Floats, landmarks: Floats) -> Floats:
    """Likeness of each of (steps, inputs) to each of (landmarks, inputs)."""
    squared = (inputs**2).sum(axis=1)[:, None] + (landmarks**2).sum(axis=1) - 2 * inputs @ landmarks.T
    return np.exp(-_KERNEL_DECAY * np.sqrt(np.abs(squared) / inputs.shape[1]))


@dataclass(frozen=True, eq=False)
class Regressor:
    names: tuple[str, ...]
    scale: Floats  # (inputs,)
    landmarks: Floats  # (landmarks, inputs)
    weights: Floats  # (inputs + landmarks, targets)
    bias: Floats
    low: Floats
    high: Floats

    def predict(self, envelopes: Floats) -> Floats:
        """From (steps, speeds, channels) to (steps, targets)."""
        inputs = envelopes.reshape(len(envelopes), -1) / self.scale
        told = np.hstack([inputs, kernel(inputs, self.landmarks)]) @ self.weights + self.bias
        return np.clip(told, self.low, self.high)

    def forces(self, learnt: list[float]) -> dict[str, float]:
        """The forces among one step's targets, from 0 to 1 of the calibration's range, by finger; "" is the hand."""
        return {
            name[len("force_") :]: float((learnt[index] - self.low[index]) / (self.high[index] - self.low[index] or 1))
            for index, name in enumerate(self.names)
            if name.startswith("force")
        }
