"""Fitting takes seconds, so each model is fitted once in a run, whichever worker asks first."""

import hashlib
import os
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from filelock import FileLock

from muscleinput import load_model, save_model, train
from muscleinput.common.names import FINGERS
from muscleinput.sources.simulator import Effort, Settings, simulated_calibration, simulated_recording
from tests.rigs import MODELS_VARIABLE


def trained_file(*recordings):
    """The file of `train(recordings)`. Other tests read it too: copy it before changing it."""
    digest = hashlib.sha256()
    for recording in recordings:
        digest.update(repr(replace(recording, emg=recording.emg.shape, targets=list(recording.targets))).encode())
        for array in (recording.emg, *recording.targets.values()):
            digest.update(array.tobytes())
    path = Path(os.environ[MODELS_VARIABLE], f"{digest.hexdigest()[:16]}.model")
    with FileLock(path.with_suffix(".lock")):
        if not path.exists():
            save_model(train(recordings), path)
    return path


def trained(*recordings):
    return load_model(trained_file(*recordings))


@cache
def calibration():
    """The simulator's minute of taps and holds."""
    return simulated_calibration()


@cache
def taps(count, seed=1, longest=0.27, **settings):
    """Soft to hard taps of each finger in turn, 0.8 s apart, in whole numbers as a Myo gives them.

    Each lasts from 0.2 to `longest` seconds.
    """
    random = np.random.default_rng(seed)
    forces = random.permutation(np.linspace(0.4, 0.9, count))
    efforts = [
        Effort(round(1.5 + 0.8 * place, 3), round(random.uniform(0.2, longest), 3), FINGERS[place % 5], float(force))
        for place, force in enumerate(forces)
    ]
    recording = simulated_recording(efforts, Settings(seed=seed, **settings))
    return replace(recording, emg=recording.emg.round().clip(-128, 127))


def short_calibration(**settings):
    """Five taps a finger. The time that a fit or a refit takes grows with their number."""
    return taps(25, seed=0, **settings)
