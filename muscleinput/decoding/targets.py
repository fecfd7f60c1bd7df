"""The continuous targets of one stream, in their own units. Angles and positions are smoothed; force is not."""

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.decoding.model import Model
from muscleinput.signal.one_euro import OneEuro


class TargetStream:
    def __init__(self, model: Model) -> None:
        self._parts = [(regressor, regressor.envelopes(model.signal.step_seconds)) for regressor in model.regressors]
        self._names, ranges = model.targets, model.ranges
        self._pose = [index for index, name in enumerate(self._names) if not name.startswith("force")]
        spans = np.array([high - low for low, high in (ranges[self._names[index]] for index in self._pose)])
        self._smooth = OneEuro(spans, model.signal.step_seconds)

    def __call__(self, steps: Floats, from_networks: list[Floats]) -> list[dict[str, float]]:
        """Each target's value at each of (steps, hop, channels). Each network's are (steps, its targets)."""
        if not self._names:
            return [{} for _ in range(len(steps))]
        told = [regressor.predict(envelopes(steps)) for regressor, envelopes in self._parts]
        rows = np.concatenate(told + from_networks, axis=1)
        if self._pose:
            rows[:, self._pose] = self._smooth(rows[:, self._pose])
        return [dict(zip(self._names, row, strict=True)) for row in rows.tolist()]
