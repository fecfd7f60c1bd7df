"""Thins the signal to what a screen can show, at a cost that does not grow with the band's channels."""

from collections import deque
from typing import Any

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.sources.base import StreamInfo

MOST_TRACES = 16
COLUMNS_A_SECOND = 100
_MOST_CHUNKS = 2048  # waiting to be drawn; older ones are forgotten
_MOST_SECONDS = 1.0  # in one message, for a replay that hurries


class Traces:
    """One stream's. The engine thread only calls `add`, which does no arithmetic."""

    def __init__(self, info: StreamInfo) -> None:
        self.info = info
        self._shown = np.linspace(0, info.channels - 1, min(info.channels, MOST_TRACES)).round().astype(int)
        self._width = max(1, round(info.rate / COLUMNS_A_SECOND))
        self._chunks: deque[Floats] = deque(maxlen=_MOST_CHUNKS)
        self._left_over: Floats = np.empty((0, len(self._shown)))

    def add(self, samples: Floats) -> None:
        self._chunks.append(samples)

    def take(self) -> dict[str, Any] | None:
        """The lowest and highest sample of each column since the last call, so that no spike is thinned away."""
        chunks = [self._chunks.popleft()[:, self._shown] for _ in range(len(self._chunks))]
        samples = np.concatenate([self._left_over, *chunks])[-max(1, round(_MOST_SECONDS * self.info.rate)) :]
        whole = len(samples) - len(samples) % self._width
        self._left_over = samples[whole:]
        if not whole:
            return None
        columns = samples[:whole].T.reshape(len(self._shown), -1, self._width)
        return {
            "channels": self.info.channels,
            "shown": (self._shown + 1).tolist(),
            "rate": self.info.rate / self._width,
            "low": columns.min(axis=2).tolist(),
            "high": columns.max(axis=2).tolist(),
        }
