"""Fit in a process of its own. Only that process imports what fitting needs."""

import threading
from typing import Any

from muscleinput.app.apart import run_apart
from muscleinput.calibration.plans import Plan
from muscleinput.decoding.model import Model
from muscleinput.recording.types import Recording
from muscleinput.training.progress import Progress


def fit_apart(
    plan: Plan, recording: Recording, abandoned: threading.Event, progress: Progress | None = None
) -> tuple[Model, dict[str, Any]]:
    """Like `fitting.fit`. It blocks until the child has answered, or until `abandoned` is set."""
    return run_apart(_fit, plan, recording, abandoned=abandoned, progress=progress)


def _fit(plan: Plan, recording: Recording, progress: Progress | None = None) -> tuple[Model, dict[str, Any]]:
    from muscleinput.calibration.fitting import fit

    return fit(plan, recording, progress)
