"""The one-euro filter (Casiez, Roussel and Vogel, 2012): a low-pass that opens as its input speeds up."""

import math

import numpy as np

from muscleinput.common.arrays import Floats

# benchmarks/pose.py measures the jitter and lag that these trade.
_STILL_HZ = 1.0  # the corner at rest, which takes about a third off the jitter
_HZ_PER_SPEED = 15.0  # added for each whole range a second, which keeps the lag under 40 ms
_SPEED_HZ = 2.0  # the corner for the speed itself, so that jitter does not open the filter


class OneEuro:
    def __init__(self, spans: Floats, step_seconds: float) -> None:
        """`spans` is each column's range, which makes the filter the same in any unit."""
        self._turn = 2 * math.pi * step_seconds
        self._per_speed = _HZ_PER_SPEED / (np.where(spans > 0, spans, 1.0) * step_seconds)
        self._speed_share = 1 / (1 + 1 / (self._turn * _SPEED_HZ))
        self._change = np.zeros(len(spans))
        self._input: Floats | None = None
        self._output = np.zeros(len(spans))

    def __call__(self, rows: Floats) -> Floats:
        """(steps, columns), in and out."""
        smooth = np.empty(rows.shape)
        for index, row in enumerate(rows):
            if self._input is None:
                self._input = self._output = row
            self._change += self._speed_share * (row - self._input - self._change)
            turn = self._turn * (_STILL_HZ + self._per_speed * np.abs(self._change))
            self._input, self._output = row, self._output + turn / (1 + turn) * (row - self._output)
            smooth[index] = self._output
        return smooth
