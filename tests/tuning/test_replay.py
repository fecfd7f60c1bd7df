"""The tuner's replay of scores gives the decoder's own presses."""

import pytest

from muscleinput import Decoder
from muscleinput.training.validation import as_written, make_trial
from tests.decoding.listening import presses_in, real, real_model


@pytest.mark.parametrize("levels", [(0.1,) * 5, (0.6,) * 5, (0.95, 0.2, 0.99, 0.5, 0.05)])
def test_on_quick_runs(levels):
    model, emg = real_model("taps/a-train"), real("fast-taps/a-test").emg[:6000]
    thresholds = dict(zip(model.names, levels, strict=True))
    trial = make_trial(model, Decoder(model).push(emg), (), (len(emg) - 1) / model.rate)
    decoder = Decoder(model)
    decoder.set_thresholds(thresholds)
    pressed = presses_in(decoder.push(emg) + decoder.interrupt())
    assert len(pressed) > len(trial._bursts)  # so some stretches of scores hold several presses
    assert sorted(trial.presses(thresholds)) == [as_written(x.name, x.onset, x.end) for x in pressed]
