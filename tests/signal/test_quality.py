import numpy as np
import pytest

from muscleinput.recording.reader import read_recording
from muscleinput.signal.quality import QualityWatch, describe_faults
from tests.rigs import shared_path

RATE = 500
TIME = np.arange(6 * RATE) / RATE


def noise():
    return np.random.default_rng(0).normal(0, 2, (len(TIME), 8))


def judged(emg, full_scale=None, chunk=37):
    watch = QualityWatch(emg.shape[1], RATE, full_scale)
    for start in range(0, len(emg), chunk):
        watch.push(emg[start : start + chunk])
    return watch


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("full_scale", [None, 127])
@pytest.mark.parametrize(
    ("spoil", "verdict"),
    [
        (lambda x: 0 * x + 7, "dead"),
        (lambda x: x * np.nan, "dead"),
        (lambda x: np.clip(x * 90, -128, 127), "clipped"),
        (lambda x: x + 80 * np.sin(2 * np.pi * 1.5 * TIME), "loose"),
        (lambda x: x + 80 * np.sin(2 * np.pi * 60 * TIME), "loose"),
        (lambda x: x * 15, "good"),
        (lambda x: np.where(np.arange(len(x)) % 50, x, np.inf), "good"),
    ],
)
def test_one_bad_electrode(spoil, verdict, full_scale):
    emg = noise()
    emg[:, 2] = spoil(emg[:, 2])
    assert judged(emg, full_scale).verdicts == ("good", "good", verdict, *["good"] * 5)


@pytest.mark.parametrize("mains", [50, 60])
def test_hum_is_found_and_then_forgotten(mains):
    watch = judged(noise() + 80 * np.sin(2 * np.pi * mains * TIME)[:, None])
    assert set(watch.verdicts) == {"hum"}
    watch.push(noise())
    assert set(watch.verdicts) == {"good"}


def test_of_real_recordings_only_the_one_with_a_dead_electrode_raises_an_alarm():
    for name in ("taps/a-test", "chords/s0-r1", "pinches/s1-test", "everyday/s1-other", "grip/v1-test", "curl/test"):
        recording = read_recording(shared_path(f"corpus/{name}.csv.gz"))
        watch = QualityWatch(recording.channels, recording.rate)
        for part in np.array_split(recording.emg, round(recording.duration)):
            watch.push(part)
            assert set(watch.verdicts) == {"good"}, name
    emg = np.loadtxt(shared_path("formats/mindrove.csv"), skiprows=1, usecols=range(8))
    (line,) = describe_faults(judged(emg).verdicts)
    assert line.startswith("Channel 7 has no signal (dead). ")


def test_an_envelope_may_rest_on_its_floor():
    envelope = np.full((len(TIME), 8), 0.0024)
    envelope[:, 0] += np.sin(TIME) ** 2
    assert set(judged(envelope).verdicts) == {"good"}
