"""The continuous targets of one stream: force in its own units, and pose."""

from collections.abc import Sequence

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.decoding.regressor import Regressor


class TargetStream:
    def __init__(self, regressors: Sequence[Regressor], step_seconds: float) -> None:
        self._parts = [(regressor, regressor.envelopes(step_seconds)) for regressor in regressors]
        self._names = [name for regressor in regressors for name in regressor.names]
        self._force_ranges = {
            name: (low, high - low or 1.0)
            for part in regressors
            for name, low, high in zip(part.names, part.low.tolist(), part.high.tolist(), strict=True)
            if name.startswith("force")
        }

    def __call__(self, steps: Floats) -> list[dict[str, float]]:
        """Each target's value at each of (steps, hop, channels)."""
        if not self._parts:
            return [{} for _ in range(len(steps))]
        rows = np.concatenate([regressor.predict(envelopes(steps)) for regressor, envelopes in self._parts], axis=1)
        return [dict(zip(self._names, row, strict=True)) for row in rows.tolist()]

    def forces(self, targets: dict[str, float]) -> dict[str, float]:
        """The learnt forces, from 0 to 1 of the calibration's range, by finger; "" is the whole hand."""
        return {
            name[len("force_") :]: min(1.0, max(0.0, (targets[name] - low) / span))
            for name, (low, span) in self._force_ranges.items()
        }
