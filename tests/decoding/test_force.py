"""The force of presses that come late, in a run or during a hold."""

from dataclasses import replace

import numpy as np
import pytest

from muscleinput.decoding.force import ForceFollower, ForceScale
from muscleinput.training.examples import gather
from muscleinput.training.force_fit import fit_force
from tests.decoding.listening import simulated_model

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
