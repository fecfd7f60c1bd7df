"""Users' models must work in every later release. If this fails, mend the reader and leave the stored files alone.

Each model decodes the calibration that it holds, so that a change to the simulator changes nothing here.
"""

from pathlib import Path

import numpy as np
import pytest

from muscleinput import Decoder, Recording, load_model
from muscleinput.common.names import FINGERS
from muscleinput.model_file.archive import VERSION
from muscleinput.signal.turns import Turn
from muscleinput.training.refit import refit
from tests.decoding.listening import presses, rewired, score


@pytest.fixture(params=range(1, VERSION + 1))
def model(request):
    return load_model(Path(__file__).with_name("stored") / f"format-{request.param}.model")


@pytest.fixture
def calibration(model):
    (take,) = model.takes
    return Recording(take.emg, model.rate, take.labels, take.targets)


def test_it_opens_with_its_names_and_thresholds(model):
    assert (model.names, model.targets, model.channels, model.rate) == ((*FINGERS, "fist"), ("force",), 8, 200)
    assert (model.thresholds_for()["ring"], model.thresholds_for("careful")["index"]) == (0.65, 0.85)


def test_it_decodes_presses_and_their_force(model, calibration):
    assert len(calibration.labels) == 24
    assert score(model, calibration).f1 > 0.95
    forces = [press.force for press in presses(model, calibration)]
    assert np.mean(forces[:6]) + 0.1 < np.mean(forces[6:12])  # a soft round, then a hard one


def test_it_decodes_the_learnt_force(model, calibration):
    frames = Decoder(model).push(calibration.emg)
    truth = calibration.targets["force"][[round(frame.time * model.rate) for frame in frames]]
    assert np.mean(([frame.targets["force"] for frame in frames] - truth) ** 2) < 0.25 * truth.var()


def test_it_can_be_refitted(model, calibration):
    turned = rewired(calibration, Turn(2).order(8))
    found = refit(model, [turned])
    assert found.turn == Turn(2)
    assert score(found.model, turned).f1 > 0.95
