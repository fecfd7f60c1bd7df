"""The rectified signal at several speeds, never normalised on the fly, since that would erase force."""

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.signal.frontend import Smoother


class Envelopes:
    """`unmixing` is (channels, channels). It takes out what neighbours share, which leaves each muscle's own part."""

    def __init__(self, unmixing: Floats, seconds: Floats, step_seconds: float) -> None:
        self._unmixing = unmixing
        self._smooth = Smoother(seconds[:, None], step_seconds)

    def __call__(self, steps: Floats) -> Floats:
        """From (steps, hop, channels) to (steps, speeds, channels). Smoothing the root keeps spikes from ruling."""
        return self._smooth(np.sqrt(np.abs(steps @ self._unmixing).mean(axis=1, keepdims=True))) ** 2
