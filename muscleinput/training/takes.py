"""Make a recording ready to fit on, and to keep inside the model."""

import numpy as np

from muscleinput.decoding.model import Take
from muscleinput.recording.types import Recording
from muscleinput.signal.frontend import SignalSpec, Smoother
from muscleinput.signal.gaps import GapFiller
from muscleinput.training.alignment import align
from muscleinput.training.examples import clean_steps, describe_electrodes

_LEVEL_SECONDS = 0.02


def make_take(spec: SignalSpec, recording: Recording, wearing: int = 0) -> Take:
    emg = GapFiller(spec.rate).mend(np.asarray(recording.emg, dtype=float))
    if spec.kind == "raw":
        emg = emg - emg[0]  # a large offset would eat the digits of single precision
    electrodes = describe_electrodes(spec, [emg])
    power = Smoother(_LEVEL_SECONDS, spec.step_seconds)(clean_steps(spec, electrodes, emg)[1])
    labels = align(recording.labels, np.log(power + electrodes.floor).mean(axis=1), spec.step_seconds)
    targets = {name: np.asarray(values, dtype=np.float32) for name, values in recording.targets.items()}
    return Take(emg.astype(np.float32), labels, targets, wearing)
