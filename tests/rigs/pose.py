"""Following the hand at a fraction of the cost."""

from functools import partial

import pytest

from muscleinput.calibration import movements, pose_fitting


@pytest.fixture
def short_pose_calibration(monkeypatch):
    """Three quick rounds and the rough fit, which is enough for the simulated arm. It holds in this process alone."""
    monkeypatch.setattr(movements, "_ROUNDS", (2.0, 1.6, 1.8))
    monkeypatch.setattr(pose_fitting, "fit_regressors", partial(pose_fitting.fit_regressors, rough=True))
