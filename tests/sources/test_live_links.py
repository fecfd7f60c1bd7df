"""Taps over each kind of link, into the engine."""

from functools import cache
from importlib.util import find_spec
from itertools import pairwise

import numpy as np
import pytest

from muscleinput.actions import Phase
from muscleinput.decoding.decoder import Decoder
from muscleinput.engine import link as link_module
from muscleinput.engine.engine import Engine
from muscleinput.profiles.loader import load_profile
from muscleinput.recording.types import Label
from muscleinput.sources import watchdog
from muscleinput.sources.base import Chunk, create_source
from muscleinput.sources.brainflow import codec as brainflow_codec
from muscleinput.sources.mindrove import codec as mindrove_codec
from muscleinput.training.metrics import combined, score_presses
from tests.rigs import bands, need, wait_until
from tests.rigs.models import short_calibration, taps, trained

LINKS = {
    "mindrove": (bands.MindRoveBand, 500, "socket"),
    "brainflow": (bands.PlaybackBoard, 250, "brainflow"),
    "lsl": (bands.LslOutlet, 200, "pylsl"),
}


@cache
def model_of(rate):
    return trained(short_calibration(rate=rate))


def events_in(frames):
    return [event for frame in frames for event in frame.events]


@pytest.fixture(params=LINKS)
def link(request, loopback, tmp_path):
    """The far end, a model, and some seconds of taps."""
    kind, rate, package = LINKS[request.param]
    need(find_spec(package), f"{package} is not installed")
    band = kind(tmp_path)
    yield band, model_of(rate), taps(5, rate=rate).emg[: round(4.6 * rate)]
    band.drop()


def watched(band, model):
    engine, frames, actions = Engine(create_source(band.source), model, load_profile("piano")), [], []
    engine.hooks.frame.append(frames.append)
    engine.hooks.action.append(actions.append)
    return engine, frames, actions


def test_the_events_are_those_of_decoding_the_same_samples(link, monkeypatch):
    for module in (watchdog, link_module):
        monkeypatch.setattr(module, "SILENCE", 30)
    band, model, samples = link
    expected = Decoder(model).push(band.carried(samples))
    engine, frames, _ = watched(band, model)
    with engine:
        band.play(samples, lambda: engine.status().source)
        wait_until(lambda: len(frames) >= len(expected))
        live, status = events_in(frames), engine.status()
    offline = events_in(expected)
    assert len(offline) >= 4
    assert [(e.time, e.name, e.pressed) for e in live] == [(e.time, e.name, e.pressed) for e in offline]
    assert [event.force for event in live] == pytest.approx([event.force for event in offline])
    assert (status.lost, status.reconnects, len(status.quality)) == (0, 0, 8)
    assert status.delivered_rate > 0


def test_a_link_dropped_in_mid_press_releases_and_comes_back_unaided(link):
    band, model, samples = link
    press = events_in(Decoder(model).push(samples))[0]
    samples = samples[: round((press.time + 0.08) * model.rate)]  # past the piano's scan
    band.carried(samples)
    engine, frames, actions = watched(band, model)
    with engine:
        band.play(samples, lambda: engine.status().source)
        wait_until(lambda: actions)
        band.drop()
        wait_until(lambda: len(actions) >= 2)
        band.play(samples, lambda: engine.status().reconnects)
        wait_until(lambda: len(actions) >= 3)
    assert [action.phase for action in actions[:3]] == [Phase.START, Phase.STOP, Phase.START]
    assert {action.name for action in actions} == {press.name}
    assert actions[1].time <= len(samples) / model.rate  # the cut, not the finger, let go
    assert actions[2].time > actions[1].time + press.time
    assert (np.diff([frame.time for frame in frames]) >= 0).all()


def joined(chunks):
    """One chunk for each unbroken run, which decodes the same and much sooner."""
    runs = []
    for chunk in chunks:
        if chunk.lost or not runs:
            runs.append([])
        runs[-1].append(chunk)
    return [Chunk(np.concatenate([chunk.samples for chunk in run]), run[0].lost) for run in runs]


def over_mindrove(samples, kept):
    unpacker = mindrove_codec.Unpacker()
    return joined(unpacker.push(packet) for packet in bands.mindrove_packets(samples) if kept())


def over_cyton(samples, kept):
    unpacker = brainflow_codec.Unpacker(0, {"package_num_channel": 0}, range(1, 9))
    return unpacker.push(bands.cyton_table(samples)[:, [kept() for _ in samples]])


def over_lsl(samples, kept):
    return joined(
        Chunk(samples[at : at + 2], at - before - 2)
        for before, at in pairwise([-2, *(at for at in range(0, len(samples), 2) if kept())])
    )


def taps_f1(rate, carry, loss):
    random, recording, decoder = np.random.default_rng(0), taps(50, rate=rate), Decoder(model_of(rate))
    presses, unmarked = [], 0
    for chunk in carry(recording.emg, lambda: random.random() >= loss) if loss else [Chunk(recording.emg)]:
        frames = []
        if carry is over_lsl:  # it has no counter, so the decoder never hears of what the sender missed
            unmarked += chunk.lost
        elif chunk.lost:
            frames = decoder.skip(chunk.lost)
        frames += decoder.push(chunk.samples)
        presses += [Label(e.time + unmarked / rate, 0, e.name) for e in events_in(frames) if e.pressed]
    return combined(score_presses(recording.labels, presses, model_of(rate).names, recording.duration).values()).f1


@pytest.mark.parametrize(("rate", "carry"), [(500, over_mindrove), (250, over_cyton), (200, over_lsl)])
def test_losing_one_packet_in_twenty_hardly_hurts(rate, carry):
    whole, lossy = taps_f1(rate, carry, 0), taps_f1(rate, carry, 0.05)
    assert whole > 0.85
    assert whole - lossy < 0.03
