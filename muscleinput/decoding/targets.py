"""The continuous targets of one stream: force in its own units, and pose."""

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.decoding.model import Model


class TargetStream:
    def __init__(self, model: Model) -> None:
        self._parts = [(regressor, regressor.envelopes(model.signal.step_seconds)) for regressor in model.regressors]
        self._names = model.targets
        self._force_ranges = {
            name: (low, high - low or 1.0)
            for part in model.target_parts
            for name, low, high in zip(part.names, part.low.tolist(), part.high.tolist(), strict=True)
            if name.startswith("force")
        }

    def __call__(self, steps: Floats, from_networks: list[Floats]) -> list[dict[str, float]]:
        """Each target's value at each of (steps, hop, channels). Each network's are (steps, its targets)."""
        if not self._names:
            return [{} for _ in range(len(steps))]
        told = [regressor.predict(envelopes(steps)) for regressor, envelopes in self._parts]
        rows = np.concatenate(told + from_networks, axis=1)
        return [dict(zip(self._names, row, strict=True)) for row in rows.tolist()]

    def forces(self, targets: dict[str, float]) -> dict[str, float]:
        """The learnt forces, from 0 to 1 of the calibration's range, by finger; "" is the whole hand."""
        return {
            name[len("force_") :]: min(1.0, max(0.0, (targets[name] - low) / span))
            for name, (low, span) in self._force_ranges.items()
        }
