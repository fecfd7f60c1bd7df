"""From BrainFlow's table of rows by samples to chunks."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.sources.base import Chunk

# By board id, the step of a one-byte sample counter: the synthetic board, then Cyton and Daisy by dongle and by
# Wi-Fi. Other boards number their packets in ways of their own, so their loss shows in the delivered rate alone.
_COUNTER_STEPS = {-1: 1, 0: 1, 2: 2, 5: 1, 6: 2}
_WRAP = 256


class Unpacker:
    """`layout` is BrainFlow's description of the board; `rows` are those of the channels wanted."""

    def __init__(self, board: int, layout: Mapping[str, Any], rows: Sequence[int]) -> None:
        self._rows = list(rows)
        self._step = _COUNTER_STEPS.get(board)
        self._counter_row = layout.get("package_num_channel")
        self._battery_row = layout.get("battery_channel")
        self._last = np.nan

    def push(self, table: Floats) -> list[Chunk]:
        """One chunk for each unbroken run of samples."""
        if not table.shape[1]:
            return []
        samples, lost, battery = table[self._rows].T, self._lost_before_each(table), self._battery(table)
        edges = [0, *(np.flatnonzero(lost[1:]) + 1), len(samples)]
        return [Chunk(samples[start:end], int(lost[start]), battery) for start, end in pairwise(edges)]

    def _lost_before_each(self, table: Floats) -> Floats:
        if self._step is None or self._counter_row is None:
            return np.zeros(table.shape[1])
        counters = table[self._counter_row]
        counters = np.where((counters >= 0) & (counters < _WRAP), counters, np.nan)
        jumps = np.diff(counters, prepend=self._last) % _WRAP
        self._last = counters[-1]
        return np.maximum(np.nan_to_num(jumps) // self._step - 1, 0)

    def _battery(self, table: Floats) -> int | None:
        if self._battery_row is None:
            return None
        level = table[self._battery_row, -1]
        return round(level) if 0 < level <= 100 else None  # a board that has not yet told leaves 0
