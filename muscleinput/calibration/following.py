"""Turn the movements that were shown into angles, at the times when the wearer made them."""

from dataclasses import replace

import numpy as np

from muscleinput.calibration.movements import MOVEMENTS, amount_at
from muscleinput.common.arrays import Floats
from muscleinput.errors import RecordingError
from muscleinput.hand.skeleton import JOINTS
from muscleinput.recording.types import Recording
from muscleinput.signal.features import step_power
from muscleinput.signal.frontend import FrontEnd
from muscleinput.training.checks import common_signal

_LAGS = np.arange(-20, 121) / 100  # seconds; a wearer who knows what comes may be ahead


def as_angles(cued: Recording) -> tuple[Recording, float]:
    """With an `angle_` for each joint in place of the labels, and the wearer's lag in seconds."""
    lag = _measure_lag(cued)
    shapes = np.array([[movement.shape[joint] for joint in JOINTS] for movement in MOVEMENTS.values()])
    angles = _amounts(cued, np.arange(len(cued.emg)) / cued.rate - lag) @ shapes
    targets = {f"angle_{joint}": values for joint, values in zip(JOINTS, angles.T, strict=True)}
    return replace(cued, labels=(), targets=targets), lag


def _amounts(cued: Recording, times: Floats) -> Floats:
    """(times, movements)."""
    amounts, names = np.zeros((len(times), len(MOVEMENTS))), list(MOVEMENTS)
    for label in cued.labels:
        during = slice(*np.searchsorted(times, [label.onset, label.end]))
        amounts[during, names.index(label.name)] = amount_at((times[during] - label.onset) / label.duration)
    return amounts


def _measure_lag(cued: Recording) -> float:
    """The one at which the movements explain the most of each channel's amplitude."""
    try:
        spec = common_signal([cued])
    except RecordingError:  # too short or flat to learn from, but still to be kept
        return 0.0
    size = np.sqrt(step_power(FrontEnd(spec).push(cued.emg)))
    size = np.minimum(size, np.percentile(size, 99, axis=0))  # a knock on the band is no movement
    size = (size - size.mean(axis=0)) / (size.std(axis=0) + 1e-12)
    times = (np.arange(len(size)) + 0.5) * spec.step_seconds

    def explained(lag: float) -> float:
        amounts = _amounts(cued, times - lag)
        amounts -= amounts.mean(axis=0)
        shared = amounts.T @ size
        return float(np.sum(shared * np.linalg.solve(amounts.T @ amounts + 1e-6 * np.eye(len(MOVEMENTS)), shared)))

    return float(max(_LAGS, key=explained))
