import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from muscleinput.decoding.decoder import Decoder
from muscleinput.model_file.archive import load_model
from muscleinput.recording.types import Label
from muscleinput.sources.myo.losses import LossCounter
from muscleinput.sources.myo.stream import MyoStream
from muscleinput.training.metrics import combined, score_presses
from tests.rigs import myo
from tests.rigs.models import taps


def counted(places, times):
    counter = LossCounter()
    return sum(counter.count(place % 4, time) for place, time in zip(places, times, strict=True))


@given(st.lists(st.permutations(range(3)), max_size=50), st.floats(0, 0.1))
def test_packets_up_to_two_places_late_are_not_lost_whatever_the_clock_says(shuffles, interval):
    places = [0, *(1 + 3 * group + offset for group, shuffle in enumerate(shuffles) for offset in shuffle)]
    assert counted(places, np.arange(len(places)) * interval) == 0


@given(st.lists(st.permutations(range(8)), min_size=20, max_size=50))
def test_deep_reordering_counts_no_more_than_one_burst_of_the_clock(shuffles):
    places = [8 * group + offset for group, shuffle in enumerate(shuffles) for offset in shuffle]
    assert counted(places, np.arange(len(places)) * 0.01) == 0
    assert counted(places, np.arange(len(places)) // 8 * 0.08) < 8


@pytest.mark.parametrize("burst", [1, 3, 5])
@pytest.mark.parametrize(("share", "seen"), [(0.01, 0.96), (0.05, 0.96), (0.2, 0.85)])
def test_random_losses_are_counted(share, seen, burst):
    """Losses that crowd together pass for reordering, so heavy loss is undercounted."""
    places = np.flatnonzero(np.random.default_rng(1).random(20_000) >= share)
    lost = 20_000 - len(places)
    assert seen * lost <= counted(places, places // burst * burst * 0.01) <= lost


def taps_f1(model, recording, chunks):
    """Presses are timed by the band's own clock, so that a miscounted loss shifts no later one."""
    decoder, frames = Decoder(model), []
    for time, chunk in chunks:
        skipped = decoder.skip(chunk.lost) if chunk.lost else []
        frames += [(time, frame) for frame in [*skipped, *decoder.push(chunk.samples)] if frame.events]
    presses = [Label(time, 0, event.name) for time, frame in frames for event in frame.events if event.pressed]
    scores = score_presses(recording.labels, presses, model.names, recording.duration)
    return combined(scores.values(), same_signal=True).f1


def test_losing_a_twentieth_of_the_packets_hardly_harms_taps(taps_model):
    model, recording = load_model(taps_model), taps(75)
    packets = myo.packets(recording.emg)

    def delivered(share):
        stream = MyoStream()
        for place in np.flatnonzero(np.random.default_rng(0).random(len(packets)) >= share):
            time = (2 * place + 1) / 200
            if chunk := stream.push(myo.EMG[place % 4], packets[place], time):
                yield time, chunk

    whole, lossy = (taps_f1(model, recording, delivered(share)) for share in (0, 0.05))
    print(f"F1 {whole:.3f} whole, {lossy:.3f} with losses")
    assert whole > 0.8
    assert whole - lossy < 0.03
