from dataclasses import replace

import numpy as np
import pytest

from muscleinput import Decoder, Label, MuscleInputError, train
from muscleinput.sources.simulator import simulated_calibration


@pytest.fixture(scope="module")
def calibration():
    return simulated_calibration(targets=True)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda r: {"emg": r.emg[:0]}, "empty"),
        (lambda r: {"emg": 0 * r.emg}, "flat"),
        (lambda r: {"rate": 20.0}, "rate of 20 Hz"),
        (lambda r: {"labels": (*r.labels, Label(900, 1, "ring"))}, "'ring' from 900 s.*outside"),
        (lambda r: {"labels": r.labels[:1], "targets": {}}, r"too few examples of \w+ \(1\)"),
        (lambda r: {"labels": (), "targets": {}}, "nothing to learn"),
    ],
)
def test_unusable_recordings_are_refused_with_the_cause(calibration, change, cause):
    with pytest.raises(MuscleInputError, match=cause):
        train([replace(calibration, **change(calibration))])


def test_force_is_learnt_in_its_own_units(calibration):
    def newtons(recording):
        return 40 * sum(values for name, values in recording.targets.items() if name.startswith("force_"))

    model = train([replace(calibration, labels=(), targets={"force": newtons(calibration)})])
    other = simulated_calibration(seed=4, targets=True)
    frames = Decoder(model).push(other.emg)
    told, truth = np.array([frame.targets["force"] for frame in frames]), newtons(other)[3::4]
    assert np.mean((told - truth) ** 2) < 0.4 * truth.var()


def test_progress_rises_to_one(calibration):
    shares = []
    train([replace(calibration, targets={})], shares.append)
    assert len(shares) > 2 and shares == sorted(shares) and shares[0] >= 0 and shares[-1] == 1
