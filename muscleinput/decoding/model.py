"""A fitted model: plain numbers, with no state of a stream."""

from dataclasses import dataclass

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.decoding.regressor import Regressor
from muscleinput.errors import ModelError
from muscleinput.signal.frontend import SignalSpec
from muscleinput.signal.kind import Kind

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

    def check_kind(self, kind: Kind | None) -> None:
        if kind and kind != self.signal.kind:
            words = {"raw": "raw EMG", "envelope": "an envelope"}
            raise ModelError(
                f"The model was trained on {words[self.signal.kind]}, but this kind of signal is {words[kind]}",
                "Set the device to the same mode, or train a model on this signal.",
            )
