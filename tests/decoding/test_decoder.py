from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from muscleinput import Decoder, MuscleInputError, train
from muscleinput.sources.simulator import simulated_calibration
from tests.rigs.models import trained


@pytest.fixture(scope="module")
def model():
    return trained(simulated_calibration())


@pytest.fixture(scope="module")
def stream():
    return simulated_calibration(seed=5).emg[:3000]


def events_of(frames):
    return [event for frame in frames for event in frame.events]


@settings(max_examples=20)
@given(st.lists(st.integers(0, 3000), max_size=300))
def test_any_chunking_gives_the_same_events(model, stream, cuts):
    whole = events_of(Decoder(model).push(stream))
    decoder = Decoder(model)
    pieces = events_of(frame for chunk in np.split(stream, sorted(cuts)) for frame in decoder.push(chunk))
    assert len(whole) > 10
    assert [(e.time, e.name, e.pressed) for e in pieces] == [(e.time, e.name, e.pressed) for e in whole]
    assert np.allclose([(e.confidence, e.force) for e in pieces], [(e.confidence, e.force) for e in whole])


def test_presses_and_releases_pair_up_and_stay_in_range(model, stream):
    decoder = Decoder(model)
    frames = decoder.push(stream) + decoder.interrupt()
    for name in model.names:
        states = [event.pressed for event in events_of(frames) if event.name == name]
        assert states == [True, False] * (len(states) // 2)
    assert all(0 <= event.confidence <= 1 and 0 <= event.force <= 1 for event in events_of(frames))
    assert min(frame.force for frame in frames) == 0
    assert 0.5 < max(frame.force for frame in frames) <= 1


def test_values_that_are_not_numbers_do_no_lasting_harm(model, stream):
    holed = stream.copy()
    holed[100:103], holed[150, 2] = np.nan, np.inf
    names = [[e.name for e in events_of(Decoder(model).push(samples)) if e.pressed] for samples in (stream, holed)]
    assert names[0] == names[1]


def test_a_signal_that_does_not_fit_is_refused(model, stream):
    with pytest.raises(MuscleInputError, match="8 channels, but x has 4"):
        model.check_fits(4, 200, "x")
    with pytest.raises(MuscleInputError, match="200 Hz, but x has 500 Hz"):
        model.check_fits(8, 500, "x")
    with pytest.raises(MuscleInputError, match=r"raw EMG.*an envelope"):
        Decoder(model).push(np.abs(stream))


def test_an_envelope_model_decodes_envelopes_and_refuses_raw(stream):
    def rectified(emg):
        return np.abs(emg[: len(emg) // 4 * 4]).reshape(-1, 4, 8).mean(axis=1)

    calibration = simulated_calibration()
    model = train([replace(calibration, emg=rectified(calibration.emg), rate=50.0)])
    assert model.signal.kind == "envelope"
    assert len(events_of(Decoder(model).push(rectified(stream)))) > 10
    with pytest.raises(MuscleInputError, match=r"an envelope.*raw EMG"):
        Decoder(model).push(stream)
