"""From samples to smoothed signal power, one step about every 20 ms, however the stream is cut."""

from dataclasses import dataclass

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.signal.filters import HIGH_PASS_HZ, BlockFilter, cleaning_sections
from muscleinput.signal.kind import Kind

STEP_SECONDS = 0.02


@dataclass(frozen=True)
class SignalSpec:
    """The signal that a model was fitted on."""

    channels: int
    rate: float
    kind: Kind
    high_pass: float = HIGH_PASS_HZ

    @property
    def hop(self) -> int:
        """Samples per step."""
        return max(1, round(self.rate * STEP_SECONDS))

    @property
    def step_seconds(self) -> float:
        return self.hop / self.rate


class FrontEnd:
    """Cuts a stream into steps and cleans it. An envelope has no offset or hum, and passes as it is."""

    def __init__(self, spec: SignalSpec) -> None:
        self.hop = spec.hop
        self._filter = (
            BlockFilter(cleaning_sections(spec.rate, spec.high_pass), spec.hop, spec.channels)
            if spec.kind == "raw"
            else None
        )
        self._waiting: Floats = np.empty((0, spec.channels))

    @property
    def waiting(self) -> int:
        """Samples that do not yet fill a step."""
        return len(self._waiting)

    def push(self, samples: Floats) -> Floats:
        """Take (samples, channels); give the completed steps as (steps, hop, channels)."""
        if len(self._waiting):
            samples = np.concatenate([self._waiting, samples])
        whole = len(samples) - len(samples) % self.hop
        self._waiting = samples[whole:].copy()
        steps = samples[:whole].reshape(-1, self.hop, samples.shape[1])
        return self._filter(steps) if whole and self._filter else steps


class Smoother:
    """Exponential smoothing along the first axis, which starts from the first value that it sees."""

    def __init__(self, seconds: Floats | float, step_seconds: float) -> None:
        self._gain = -np.expm1(-step_seconds / np.asarray(seconds))
        self._keep = 1 - self._gain
        self._last: Floats | None = None

    def __call__(self, values: Floats) -> Floats:
        last = values[0] if self._last is None else self._last
        smoothed = values * self._gain
        for row in smoothed:
            row += self._keep * last
            last = row
        self._last = last.copy()
        return smoothed
