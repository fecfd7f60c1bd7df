"""Labelled recordings of the simulated arm."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from muscleinput.common.names import FINGERS
from muscleinput.recording.types import Label, Recording
from muscleinput.sources.simulator.arm import Arm
from muscleinput.sources.simulator.hand import hand_targets
from muscleinput.sources.simulator.settings import Settings
from muscleinput.sources.simulator.wearer import HARD, HOLD, MOVE, REST, SOFT, TAP, Effort, muscle_drive

_MARGIN = 1.5  # seconds of rest at either end
_STEP = 0.05  # seconds simulated at a time
_TAPS_PER_FINGER = 12


def simulated_recording(
    efforts: Sequence[Effort], settings: Settings | None = None, *, targets: bool = False, positions: bool = False
) -> Recording:
    """The arm performing `efforts`, with exact labels. `targets` adds forces and angles, `positions` also `pos_*`."""
    settings = settings or Settings()
    seconds = max((effort.end for effort in efforts), default=0) + _MARGIN
    drive = muscle_drive(efforts, np.arange(round(seconds * settings.rate)) / settings.rate)
    arm = Arm(settings, np.random.default_rng([settings.seed, 3]))  # never the noise of a live source
    step = round(_STEP * settings.rate)
    return Recording(
        emg=np.concatenate([arm.advance(drive[start : start + step]) for start in range(0, len(drive), step)]),
        rate=settings.rate,
        labels=tuple(sorted(Label(e.onset, e.duration, e.name) for e in efforts if e.name not in (MOVE, REST))),
        targets=hand_targets(drive, settings.rate, positions=positions) if targets or positions else {},
        name="the simulated calibration",
    )


def simulated_calibration(
    seed: int | None = None, settings: Settings | None = None, *, targets: bool = False, positions: bool = False
) -> Recording:
    """About a minute of soft to hard taps and a soft and a hard hold per finger, in mixed order."""
    settings = settings or Settings()
    if seed is not None:
        settings = replace(settings, seed=seed)
    random = np.random.default_rng([settings.seed, 4])
    presses = [(force, TAP) for force in np.linspace(SOFT, HARD, _TAPS_PER_FINGER)] + [(SOFT, HOLD), (HARD, HOLD)]
    script = [(finger, *press) for finger in FINGERS for press in presses]
    efforts, onset = [], _MARGIN
    for index in random.permutation(len(script)):
        finger, force, duration = script[index]
        efforts.append(Effort(round(onset, 3), round(duration * random.uniform(0.85, 1.2), 3), finger, float(force)))
        onset = efforts[-1].end + random.uniform(0.4, 0.6)
    return simulated_recording(efforts, settings, targets=targets, positions=positions)
