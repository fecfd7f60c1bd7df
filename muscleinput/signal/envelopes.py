"""The rectified signal at several speeds, never normalised on the fly, since that would erase force."""

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.signal.frontend import SignalSpec, Smoother

_ENVELOPE_SECONDS = np.array([[0.05], [0.1], [0.2], [0.4]])


class Envelopes:
    def __init__(self, spec: SignalSpec) -> None:
        self._smooth = Smoother(_ENVELOPE_SECONDS, spec.step_seconds)

    def __call__(self, steps: Floats) -> Floats:
        """From (steps, hop, channels) to (steps, speeds, channels), quickest first."""
        return self._smooth(np.sqrt(np.abs(steps).mean(axis=1, keepdims=True))) ** 2
