"""A fitted model: plain numbers, with no state of a stream."""

from dataclasses import dataclass

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.errors import ModelError
from muscleinput.signal.frontend import SignalSpec

RATE_TOLERANCE = 0.03  # a rate measured from time stamps is never quite the nominal one


@dataclass(frozen=True, eq=False)
class Classifier:
    names: tuple[str, ...]
    floor: float
    weights: Floats
    bias: Floats
    smoothing: float
    rest_level: float
    firm_levels: Floats

    def probabilities(self, features: Floats) -> Floats:
        logits = features @ self.weights + self.bias
        odds = np.exp(logits - logits.max(axis=1, keepdims=True))
        return odds[:, 1:] / odds.sum(axis=1, keepdims=True)


@dataclass(frozen=True, eq=False)
class Regressor:
    names: tuple[str, ...]
    weights: Floats
    bias: Floats
    low: Floats
    high: Floats

    def predict(self, envelopes: Floats) -> Floats:
        return np.clip(np.sqrt(envelopes.reshape(len(envelopes), -1)) @ self.weights + self.bias, self.low, self.high)


@dataclass(frozen=True, eq=False)
class Model:
    signal: SignalSpec
    classifier: Classifier | None
    regressor: Regressor | None

    @property
    def names(self) -> tuple[str, ...]:
        """The fingers and gestures that it knows."""
        return self.classifier.names if self.classifier else ()

    @property
    def targets(self) -> tuple[str, ...]:
        """The continuous columns that it has learnt."""
        return self.regressor.names if self.regressor else ()

    @property
    def channels(self) -> int:
        return self.signal.channels

    @property
    def rate(self) -> float:
        return self.signal.rate

    def check_fits(self, channels: int, rate: float, name: str = "the signal") -> None:
        """Raise ModelError unless the model was fitted on a signal like this one."""
        remedy = "Use a model that was trained on this device."
        if channels != self.channels:
            raise ModelError(f"The model needs {self.channels} channels, but {name} has {channels}", remedy)
        if abs(rate / self.rate - 1) > RATE_TOLERANCE:
            raise ModelError(f"The model needs a rate of {self.rate:g} Hz, but {name} has {rate:g} Hz", remedy)
