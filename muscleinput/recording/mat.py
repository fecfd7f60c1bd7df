"""MATLAB files laid out as NinaPro's are. They are read into memory whole."""

import math
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat, whosmat

from muscleinput.errors import RecordingError
from muscleinput.recording import limits
from muscleinput.recording.columns import choose_emg
from muscleinput.recording.file import RecordingFile, array_blocks
from muscleinput.recording.types import Label

_RATES = ("frequency", "fs", "rate", "srate", "sampling_rate")
_CUES = ("restimulus", "stimulus")  # the first is the second, corrected to when the hand moved
_TARGETS = {"glove": "angle", "force": "force"}


def open_mat(path: Path, rate: float | None, channels: str | None) -> RecordingFile:
    found = _load(path)
    emg = found.get("emg", np.empty((0, 0)))
    if not emg.size:
        raise RecordingError(f"{path} has no matrix called emg", "Save the samples as emg, one column a channel.")
    hertz = rate or next((float(found[name].item()) for name in _RATES if name in found and found[name].size == 1), 0)
    if not hertz:
        raise RecordingError(
            f"{path} does not show its rate",
            "Give it with --rate. NinaPro's DB1 has 100, DB5 200, and most others 2000.",
        )
    names = [f"emg{number + 1}" for number in range(emg.shape[1])]
    chosen = choose_emg(names, channels)
    emg = emg[:, chosen]
    targets = {}
    for variable, prefix in _TARGETS.items():
        for number, values in enumerate(found[variable].T if variable in found else (), 1):
            name = "force" if prefix == "force" and found[variable].shape[1] == 1 else f"{prefix}_{number}"
            targets[name] = np.pad(values[: len(emg)], (0, max(len(emg) - len(values), 0)), constant_values=np.nan)
    cues = next((found[name][: len(emg), 0] for name in _CUES if name in found), np.zeros(1))
    cues = np.nan_to_num(cues)
    edges = [0, *(np.flatnonzero(np.diff(cues)) + 1).tolist(), len(cues)]
    labels = tuple(
        Label(first / hertz, (end - first) / hertz, f"movement{cues[first]:g}")
        for first, end in pairwise(edges)
        if cues[first]
    )
    kept = tuple(names[place] for place in chosen)
    return RecordingFile(
        path, "MAT", hertz, kept, lambda: array_blocks(emg, hertz, targets), tuple(targets), 0.0, lambda: labels
    )


def _load(path: Path) -> dict[str, Any]:
    """The numeric matrices of interest, each as (samples, columns)."""
    wanted = {"emg", *_RATES, *_CUES, *_TARGETS}
    try:
        with path.open("rb") as file:
            shapes = {
                name: shape
                for name, shape, kind in whosmat(file)
                if name.lower() in wanted and len(shape) == 2 and kind.startswith(("double", "single", "int", "uint"))
            }
            limits.check_size(path, 8 * sum(map(math.prod, shapes.values())), limits.IN_MEMORY_BYTES)
            file.seek(0)
            loaded = loadmat(file, variable_names=list(shapes))
    except RecordingError:
        raise
    except Exception as error:  # scipy passes on whatever its parsers raise
        raise RecordingError(
            f"{path} is damaged, or in MATLAB's version 7.3 format", "Save it again with: save(name, '-v7')"
        ) from error
    return {
        name.lower(): (loaded[name].T if rows < columns else loaded[name]).astype(float, copy=False)
        for name, (rows, columns) in shapes.items()
        if rows and columns
    }
