"""Quick runs that were counted off, on the simulated arm."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

from muscleinput import Label
from muscleinput.sources.simulator import Effort, simulated_recording
from muscleinput.training.checks import common_signal
from muscleinput.training.omissions import learnable
from muscleinput.training.takes import make_take

NAMES = ("thumb", "index", "ring")
SINGLES = [Effort(2.0 + at, 0.22, name, (0.35, 0.95)[at % 2]) for at, name in enumerate(NAMES * 6)]
RUN = ("thumb", "index", "index", "ring")
CUE = 24.0  # seconds


def answered(names, beat=0.3, late=0.3):
    """The recording with its cues for labels, and the run's true labels. A single tap comes last."""
    run = [Effort(CUE + late + at * beat, min(0.55 * beat, 0.22), name, 0.6) for at, name in enumerate(names)]
    singles = [*SINGLES, Effort(CUE + 5, 0.22, "ring", 0.6)]
    played = simulated_recording(singles + run)
    cues = [Label(tap.onset - 0.3, 0.25, tap.name) for tap in singles]
    cues += [Label(CUE + at / 3, 0.0, name) for at, name in enumerate(RUN)]
    return replace(played, labels=tuple(sorted(cues))), played.labels[len(SINGLES) : -1]


def take_of(recording):
    with warnings.catch_warnings(action="error"):
        return learnable([recording], [make_take(common_signal([recording]), recording)])[0]


@pytest.mark.parametrize(("beat", "late"), [(0.33, 0.3), (0.25, -0.2), (0.42, 0.7)])
def test_a_run_is_labelled_on_its_bursts_at_the_wearers_own_pace(beat, late):
    recording, truth = answered(RUN, beat, late)
    take = take_of(recording)
    found = take.labels[len(SINGLES) : -1]
    assert tuple(label.name for label in found) == RUN
    assert [label.onset for label in found] == pytest.approx([label.onset for label in truth], abs=0.06)
    assert all(0.1 < label.duration < beat for label in found)
    assert len(take.emg) == len(recording.emg)


@pytest.mark.parametrize(
    ("names", "beat"),
    [
        pytest.param((), 0.3, id="skipped"),
        pytest.param(RUN[:3], 0.3, id="short"),
        pytest.param((*RUN, "ring"), 0.3, id="long"),
        pytest.param(RUN[::-1], 0.3, id="backwards"),
        pytest.param(("thumb", "index", "thumb", "ring"), 0.3, id="wrong finger"),
        pytest.param(RUN, 0.8, id="slow"),
    ],
)
def test_a_fumbled_run_is_cut_out_without_a_word(names, beat):
    take = take_of(answered(names, beat)[0])
    assert len(take.labels) == len(SINGLES) + 1
    before, last = (round(200 * time) for time in (take.labels[-2].end + 0.2, take.labels[-1].onset))
    assert np.abs(take.emg[before : last - 20]).max() < 10 < np.abs(take.emg[last : last + 40]).max()


def test_labels_that_are_on_their_bursts_stay():
    played = simulated_recording([*SINGLES, *(Effort(CUE + at / 4, 0.12, name, 0.6) for at, name in enumerate(RUN))])
    assert take_of(played).labels[-4:] == tuple(
        replace(label, duration=pytest.approx(0.12)) for label in played.labels[-4:]
    )
