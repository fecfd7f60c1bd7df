import numpy as np
import pytest
from scipy import signal

from muscleinput.signal.filters import BlockFilter, cleaning_sections
from muscleinput.signal.frontend import FrontEnd, SignalSpec
from muscleinput.signal.gaps import GapFiller
from muscleinput.signal.kind import kind_of


def bursts(rate, seconds=12, channels=4):
    time = np.arange(int(rate * seconds)) / rate
    level = 1 + 20 * (time % 2 > 1.5)
    return time[:, None], np.random.default_rng(0).normal(size=(len(time), channels)) * level[:, None]


@pytest.mark.parametrize("rate", [50, 200, 1259.26, 4000])
def test_block_filter_equals_scipy(rate):
    _, emg = bursts(rate, 2)
    emg = emg[: len(emg) // 5 * 5]
    sections = cleaning_sections(rate)
    expected = signal.sosfilt([(b0, b1, b2, 1, a1, a2) for b0, b1, b2, a1, a2 in sections], emg - emg[0], axis=0)
    assert np.allclose(BlockFilter(sections, 5, 4)(emg.reshape(-1, 5, 4)).reshape(emg.shape), expected, atol=1e-6)


@pytest.mark.parametrize("mains", [50, 60])
@pytest.mark.parametrize("rate", [50, 100, 125, 200, 250, 2048, 4000])
def test_offset_drift_and_hum_are_removed(rate, mains):
    time, emg = bursts(rate)
    dirt = 30_000 + 300 * time + 200 * np.sin(2 * np.pi * mains * time + 1)
    clean, dirty = (FrontEnd(SignalSpec(4, rate, "raw")).push(samples)[100:] for samples in (emg, emg + dirt))
    assert np.std(dirty - clean) < 0.5
    assert np.std(clean) > 0.6 * np.std(emg)


def test_lost_samples_do_not_make_hum_ring():
    time, emg = bursts(500)
    hum = 500 * np.sin(2 * np.pi * 60 * time) + 0 * emg
    holed = hum.copy()
    holed[2000:2013] = np.nan
    assert np.allclose(GapFiller(500).mend(holed), hum, atol=1e-6)


def test_kinds_are_told_apart():
    time, emg = bursts(200)
    assert kind_of(emg, 200) == "raw"
    assert kind_of(emg + 128, 200) == "raw"
    assert kind_of(emg + 32768 + 500 * time, 200) != "envelope"
    assert kind_of(np.abs(emg), 200) == "envelope"
    assert kind_of(signal.lfilter([0.1], [1, -0.9], np.abs(emg), axis=0), 200) == "envelope"
    assert kind_of(emg[:250] + 128, 200) is None
