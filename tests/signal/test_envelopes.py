import numpy as np
import pytest

from muscleinput.signal.envelopes import Correlations, Envelopes

SECONDS, STEP = np.array([0.1, 2.0]), 0.02


def noise(steps, channels):
    return np.random.default_rng(0).normal(size=(steps, 4, channels))


def test_with_an_even_start_a_loud_first_step_does_not_linger():
    steps = np.ones((50, 4, 1))
    steps[0] = 9
    even, uneven = (Envelopes(np.eye(1), SECONDS, STEP, start)(steps)[-1, 1, 0] for start in (True, False))
    assert even == pytest.approx(np.sqrt(steps).mean() ** 2)
    assert uneven == pytest.approx((1 + 2 * np.exp(-49 * STEP / 2.0)) ** 2)


def test_correlations_show_what_channels_share_whatever_their_gains():
    one, other = noise(500, 2).T
    steps = np.array([one, -5 * one, other]).T
    assert Correlations(np.eye(3), SECONDS, STEP)(steps)[-1, 1] == pytest.approx([-1, 0, 0], abs=0.1)


def test_silence_has_no_correlation():
    assert not Correlations(np.eye(3), SECONDS, STEP)(np.zeros((5, 4, 3))).any()


@pytest.mark.parametrize("kind", [Correlations, lambda *given: Envelopes(*given, even_start=True)])
def test_chunks_change_nothing(kind):
    steps, stream = noise(150, 3), kind(np.eye(3), SECONDS, STEP)
    chunked = np.concatenate([stream(chunk) for chunk in np.array_split(steps, 41)])
    assert chunked == pytest.approx(kind(np.eye(3), SECONDS, STEP)(steps))
