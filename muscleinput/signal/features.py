"""What the classifier and the regressor see of each step."""

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.signal.frontend import SignalSpec, Smoother

_POWER_SECONDS = np.array([[0.03], [0.1], [0.3]])
_SHAPE_SECONDS = 0.06
_ENVELOPE_SECONDS = np.array([[0.05], [0.1], [0.2], [0.4]])
_GROUP = 8  # covariances are taken within groups of neighbours, so that their cost grows in line with the channels


class PatternFeatures:
    """Log power at three speeds, log power of the first difference, and the logarithm of the channel covariance."""

    def __init__(self, spec: SignalSpec, floor: float) -> None:
        size = min(_GROUP, spec.channels)
        self._groups = np.arange(-(-spec.channels // size) * size).reshape(-1, size) % spec.channels
        self._upper = np.triu_indices(size)
        self._floor = floor
        self._power = Smoother(_POWER_SECONDS, spec.step_seconds)
        self._slope = Smoother(_SHAPE_SECONDS, spec.step_seconds)
        self._covariance = Smoother(_SHAPE_SECONDS, spec.step_seconds)
        self._previous: Floats = np.zeros((1, spec.channels))

    def __call__(self, steps: Floats) -> Floats:
        """From (steps, hop, channels) to (steps, features)."""
        count, hop, channels = steps.shape
        samples = steps.reshape(-1, channels)
        slope = np.diff(samples, axis=0, prepend=self._previous).reshape(steps.shape)
        self._previous = samples[-1:].copy()
        power = self._power((steps * steps).mean(axis=1, keepdims=True)).reshape(count, -1)
        slope_power = self._slope((slope * slope).mean(axis=1))
        grouped = steps[:, :, self._groups].transpose(0, 2, 3, 1)
        values, vectors = np.linalg.eigh(self._covariance(grouped @ grouped.swapaxes(2, 3) / hop))
        logarithm = (vectors * np.log(np.abs(values) + self._floor)[:, :, None]) @ vectors.swapaxes(2, 3)
        return np.hstack(
            [
                np.log(power + self._floor),
                np.log(slope_power + self._floor),
                logarithm[:, :, self._upper[0], self._upper[1]].reshape(count, -1),
            ]
        )


class Envelopes:
    """The rectified signal at several speeds, never normalised on the fly, since that would erase force."""

    def __init__(self, spec: SignalSpec) -> None:
        self._smooth = Smoother(_ENVELOPE_SECONDS, spec.step_seconds)

    def __call__(self, steps: Floats) -> Floats:
        """From (steps, hop, channels) to (steps, speeds, channels), quickest first."""
        return self._smooth(np.sqrt(np.abs(steps).mean(axis=1, keepdims=True))) ** 2
