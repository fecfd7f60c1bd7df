"""A calibration in which the wearer follows an animated hand."""

from typing import Any

import numpy as np

from muscleinput.calibration.movements import COURSE, MOVEMENTS, phase_at
from muscleinput.calibration.run import Run
from muscleinput.calibration.script import Cue
from muscleinput.hand.skeleton import positions

_DRAWINGS = 16  # steps from the open hand to a shape; between them, a straight line is within a millimetre


class PoseRun(Run):
    def view(self) -> dict[str, Any]:
        """The page animates by its own clock, which `elapsed` keeps in step with the signal's."""
        with self._lock:
            cue, elapsed = self._session.cue, self._session.elapsed
            view = super().view()
        stage = phase_at(elapsed / cue.duration) if cue and cue.names else "relax"
        return view | {"elapsed": round(elapsed, 3), "stage": stage, "arm": self.plan.arm, "both": self.plan.both}

    def _describe(self, cue: Cue) -> dict[str, Any]:
        return super()._describe(cue) | {"duration": cue.duration}


def animation() -> dict[str, Any]:
    """The amount at even steps of a movement's time, and each movement's points at even steps of that amount."""
    amounts = np.linspace(0, 1, _DRAWINGS + 1).tolist()
    return {
        "course": COURSE.round(4).tolist(),
        "movements": {name: [positions(one.angles(x)) for x in amounts] for name, one in MOVEMENTS.items()},
    }
