"""The decoder follows a signal that drifts, or loses an electrode."""

from dataclasses import replace

import numpy as np
import pytest

from tests.decoding.listening import score, simulated_model
from tests.rigs.models import short_calibration, taps, trained


def with_dead(recording, channel, since=0):
    emg = recording.emg.copy()
    emg[since:, channel] = 0
    return replace(recording, emg=emg)


def test_slow_drift_is_followed():
    test = taps(75)
    gains = 2 ** np.linspace(0, [1, -1, 0.5, 0, -0.5, 1, -1, 0], len(test.emg))
    assert score(simulated_model(), replace(test, emg=test.emg * gains)).f1 > 0.92


@pytest.mark.parametrize("channel", [0, 3, 6])
def test_an_electrode_that_dies_is_worked_around(channel):
    assert score(simulated_model(), with_dead(taps(75), channel, since=5 * 200)).f1 > 0.9


def test_an_electrode_that_was_dead_in_the_calibration_may_come_back():
    model = trained(with_dead(short_calibration(), 3))
    assert score(model, with_dead(taps(75), 3)).f1 > 0.92
    assert score(model, taps(75)).f1 > 0.92
