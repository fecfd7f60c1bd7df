"""Tell whether a recording is one that a model was fitted on, even if it was renamed, cut or rescaled."""

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.decoding.model import Model
from muscleinput.recording.file import RecordingFile

_PROBES, _PROBE_SAMPLES = 16, 128
_SAME_CORRELATION = 0.999
_SAME_PROBES = 5


def was_fitted_on(model: Model, file: RecordingFile) -> bool:
    given = np.concatenate([_trace(block.emg) for block in file.blocks()])
    return any(_shares_signal(*sorted((given, _trace(take.emg)), key=len)) for take in model.takes)


def _trace(emg: Floats) -> Floats:
    """One line that neither an offset nor a refit's turn of the channels changes."""
    return np.nan_to_num(np.diff(emg.sum(axis=1, dtype=float)), posinf=0, neginf=0)


def _shares_signal(short: Floats, long: Floats) -> bool:
    if len(short) < _PROBE_SAMPLES:
        return False
    sizes = np.sqrt(np.convolve(long**2, np.ones(_PROBE_SAMPLES), "valid"))
    starts = np.linspace(0, len(short) - _PROBE_SAMPLES, _PROBES).astype(int)
    probes = (short[start : start + _PROBE_SAMPLES] for start in starts)
    found = (np.any(np.correlate(long, probe) > _SAME_CORRELATION * np.linalg.norm(probe) * sizes) for probe in probes)
    return sum(map(bool, found)) >= _SAME_PROBES
