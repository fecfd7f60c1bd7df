"""The force of presses that come late, in a run or during a hold."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import spearmanr

from muscleinput import Decoder
from muscleinput.bindings.scan import Scan
from muscleinput.decoding.force import ForceFollower, ForceScale
from muscleinput.training.examples import gather
from muscleinput.training.force_fit import fit_force
from tests.decoding.listening import simulated_model
from tests.rigs.models import taps

# Two names, each on a channel of its own, whose force is their loudness.
SCALE = ForceScale(np.full(2, 1e-6), 0.0, np.eye(2), np.ones(2), 1.0, np.eye(3)[1], np.zeros(2))


def forces_after(*steps):
    """Each step is the loudness of both channels, and what is pressed."""
    follower = ForceFollower(SCALE, 0.02)
    return [follower.step(np.log(np.tile(np.square(heard) + 1e-9, (3, 1))), down)[1] for heard, down in steps][-1]


def test_a_late_press_has_the_peak_that_came_before_it():
    assert forces_after(((0.8, 0), []), ((0.5, 0), [0]), ((0.3, 0), [0])) == pytest.approx({0: 0.8})


def test_a_tap_in_a_run_does_not_take_the_peak_of_the_last():
    assert forces_after(((0.9, 0), [0]), ((0, 0.3), [1]), ((0, 0.3), [1])) == pytest.approx({1: 0.3})


def test_a_light_tap_during_a_firm_hold_is_light():
    assert forces_after(((0.9, 0), [0]), ((0.9, 0.3), [0, 1])) == pytest.approx({0: 0.9, 1: 0.3}, abs=0.1)


def test_the_runs_of_a_calibration_do_not_change_the_scale():
    model = simulated_model()
    examples = gather(model.signal, model.electrodes, model.takes)
    last = examples.bursts[-1]
    run = (replace(last, rows=last.rows[:5], force=0.01), replace(last, rows=last.rows[5:], force=0.01))
    plain, with_run = (
        fit_force(replace(examples, bursts=examples.bursts[:-1] + more), model.names) for more in ((), run)
    )
    assert (*with_run.firm, with_run.exponent) == (*plain.firm, plain.exponent)


def test_a_scan_of_a_tenth_of_a_second_ranks_taps_by_their_peak():
    model, test = simulated_model(), taps(75)
    power = np.convolve((test.emg**2).sum(axis=1), np.ones(20), "same")
    found = [x for frame in map(Scan(0.1), Decoder(model).push(test.emg)) for x in frame.events if x.pressed]
    pairs = [
        [(x.force, power[round(200 * x.time) - 40 :][:70].max()) for x in found if x.name == name]
        for name in model.names
    ]
    assert np.mean([spearmanr(own).statistic for own in pairs]) > 0.80
