"""Training and decoding agree on whether a device gives raw EMG or an envelope."""

from dataclasses import replace

import numpy as np
import pytest

from muscleinput import Decoder, Label, Recording, train
from muscleinput.signal.frontend import SignalSpec
from muscleinput.signal.kind import plain_kind
from muscleinput.training.fit import fit_takes
from muscleinput.training.refit import refit
from muscleinput.training.takes import make_take
from tests.decoding.listening import score

RATE = 100
GRASPS = {"power": [9000, 2000, 5000, 800], "pinch": [900, 7000, 1500, 6000]}


def smooth_envelope(seed, pedestal=0.0):
    """As from a prosthetic sensor: long, smooth holds with steep edges."""
    random = np.random.default_rng(seed)
    labels = tuple(Label(2 + 5 * index, 3, name) for index, name in enumerate([*GRASPS] * 4))
    level = np.full((42 * RATE, 4), 30.0)
    for label in labels:
        level[round(label.onset * RATE) : round(label.end * RATE)] = GRASPS[label.name] * random.uniform(0.8, 1.2, 4)
    return Recording(pedestal + level + random.normal(0, 3 + level / 500), RATE, labels)


@pytest.mark.parametrize("pedestal", [0, 30_000])
def test_a_smooth_envelope_is_trained_and_decoded_as_one(pedestal):
    model = train([smooth_envelope(0, pedestal)])
    assert model.signal.kind == "envelope"
    assert len(Decoder(model).push(smooth_envelope(1, pedestal).emg)) == 42 * 50


def test_raw_emg_that_settles_after_a_knock_is_no_envelope():
    time = np.arange(20 * RATE)[:, None] / RATE
    knock = 3000 * np.exp(-(time - 2) / 1.5) * (time > 2)
    assert plain_kind(500 + knock + np.random.default_rng(0).normal(0, 5, (len(time), 4)), RATE) != "envelope"


def test_an_envelope_that_was_fitted_as_raw_is_accepted_and_a_refit_mends_it():
    spec = SignalSpec(4, RATE, "raw")
    model = replace(fit_takes(spec, [make_take(spec, smooth_envelope(0))]), thresholds={"pinch": 0.5})
    assert plain_kind(smooth_envelope(1).emg, RATE) == "envelope"
    assert len(Decoder(model).push(smooth_envelope(1).emg)) == 42 * 50
    mended = refit(model, [smooth_envelope(1)]).model
    assert (mended.signal.kind, mended.thresholds) == ("envelope", {"pinch": 0.5})
    assert score(mended, smooth_envelope(2)).f1 > 0.9
