"""Play the simulated arm of a running app, with the same signal each time."""

import math

import numpy as np

from muscleinput.sources.pacing import Pacer
from muscleinput.sources.simulator import source
from muscleinput.sources.simulator.arm import Arm
from tests.rigs import wait_until

STEP = 4  # samples in one of the decoder's steps, at 200 Hz
LONGEST_PLAY = 5.0  # seconds of signal
IN_A_CHILD = "from tests.rigs.wearer import make_repeatable; make_repeatable(setattr)"


class RepeatableArm:
    """Its random numbers start again with each effort, so the moment of a click does not change the signal."""

    def __init__(self, settings, random):
        self._settings, self._arm, self._resting = settings, Arm(settings, random), True

    def advance(self, drive):
        return np.vstack([self._step(drive[start : start + STEP]) for start in range(0, len(drive), STEP)])

    def _step(self, drive):
        if self._resting and drive.any():
            self._arm = Arm(self._settings, np.random.default_rng(0))
        self._resting = not drive.any()
        return self._arm.advance(drive)


class WholeStepPacer(Pacer):
    """Cues fall between chunks, so with this they all fall alike on the decoder's steps."""

    _ahead = 0

    def take(self, timeout, limit):
        due = super().take(timeout, limit) - self._ahead
        count = STEP * math.ceil(due / STEP)
        self._ahead = count - due
        return count


def make_repeatable(patch):
    """`patch` is `monkeypatch.setattr`. It holds for the simulated arms that are made from now on."""
    patch(source, "Arm", RepeatableArm)
    patch(source, "Pacer", WholeStepPacer)


def play(page, button, status):
    """Click one of the panel's buttons that play the arm, and wait until no tap of it is left for the next step."""
    with page.expect_response("**/api/simulator"):
        page.get_by_role("button", name=button, exact=True).click()
    end = status()["time"] + LONGEST_PLAY
    wait_until(lambda: status()["time"] > end)
