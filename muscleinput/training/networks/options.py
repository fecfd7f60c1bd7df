"""What a user may settle about the training of networks."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from muscleinput.errors import ModelError

_USUAL_GRID = 8  # electrodes along a side


@dataclass(frozen=True)
class NetworkOptions:
    architectures: tuple[str, ...] = ()
    grid: str | None = None  # as typed: "8x8"
    mirrored: bool = False
    seed: int = 0
    effort: float = 1.0  # scales the number of training steps
    progress: Callable[[str, int, int, float], None] = lambda stage, done, steps, loss: None

    def grid_of(self, channels: int) -> tuple[int, int, int]:
        """Grids, rows and columns. Untold, a multiple of 64 channels is grids of 8 by 8, and any other is one row."""
        if self.grid is None:
            size = _USUAL_GRID**2
            return (1, 1, channels) if channels % size else (channels // size, _USUAL_GRID, _USUAL_GRID)
        if not (sides := re.fullmatch(r"([1-9]\d{0,3})x([1-9]\d{0,3})", self.grid.strip().lower())):
            raise ModelError(f"The grid cannot be '{self.grid}'", "Give one grid's rows and columns, as in 8x8.")
        rows, columns = map(int, sides.groups())
        if channels % (rows * columns):
            raise ModelError(f"{channels} channels do not fill grids of {rows} by {columns}", "Check --grid.")
        return channels // (rows * columns), rows, columns
