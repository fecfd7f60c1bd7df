"""The engine lets samples gather to save processor time, which must never delay an action."""

import numpy as np
import pytest

from muscleinput import Decoder
from muscleinput.bindings.controller import Setup
from muscleinput.engine.pipeline import Pipeline
from muscleinput.profiles.choice import Catalog
from muscleinput.profiles.loader import parse_profile
from muscleinput.sources.base import Chunk
from muscleinput.sources.mailbox import Lost, Mailbox
from tests.decoding.listening import simulated_model
from tests.rigs.models import taps

PROFILE = """
bindings:
  - {tap: index, keys: a}
  - {double_tap: index, keys: b}
  - {tap: thumb, keys: c}
  - {press: ring, note: C4}
  - {hold: little, keys: d}
  - {tap: little, keys: e}
"""


@pytest.mark.parametrize("sensitivity", ["careful", "balanced", "eager"])
def test_every_action_comes_with_the_last_of_the_gathered_samples(sensitivity):
    catalog = Catalog({"test": parse_profile(PROFILE)})
    pipeline = Pipeline(simulated_model(), catalog, None, Setup(locking=False), lasting=False)
    pipeline.set_sensitivity(sensitivity)
    emg, sizes, lateness = taps(75).emg[:8000], [], []
    pipeline.hooks.action.append(lambda action: lateness.append(sum(sizes) - 1 - round(action.time * 200)))
    while (start := sum(sizes)) < len(emg) - 100:
        sizes.append(pipeline.samples_to_wait_for())
        pipeline.push(emg[start : start + sizes[-1]])
    assert len(lateness) > 25
    assert set(lateness) == {0}
    assert max(sizes) >= 8


@pytest.mark.parametrize("threshold", [0.1, 0.6, 0.9])
def test_no_press_comes_sooner_than_the_decoder_has_promised(threshold):
    model, emg = simulated_model(), taps(75).emg[:8000].copy()
    emg[np.arange(len(emg)) % 100 < 8] *= 0.02  # abrupt dips, which end a burst as fast as can be
    decoder, promised, pressed_at = Decoder(model), [], []
    decoder.set_thresholds(dict.fromkeys(model.names, threshold))
    for index, step in enumerate(emg.reshape(-1, model.signal.hop, 8)):
        promised.append(index + decoder.steps_to_next_press() - 1)
        pressed_at += [index for frame in decoder.push(step) for event in frame.events if event.pressed]
    assert len(pressed_at) > 25
    assert all(max(promised[: index + 1]) <= index for index in pressed_at)
    assert any(step > index for index, step in enumerate(promised))  # at rest; in a burst an onset can come at once


def test_more_gathers_while_paused_unless_a_view_is_watching():
    catalog = Catalog({"test": parse_profile(PROFILE)})
    pipeline = Pipeline(simulated_model(), catalog, None, Setup(locking=False), lasting=False)
    active = pipeline.samples_to_wait_for()
    pipeline.controller.pause()
    assert pipeline.samples_to_wait_for() > active
    pipeline.hooks.watching.append(lambda: True)
    assert pipeline.samples_to_wait_for() == pipeline.model.signal.hop < active


def test_gathered_chunks_are_joined_but_never_across_a_gap_or_a_notice():
    mailbox, packet = Mailbox(stale_after=600), np.ones((2, 8))
    for chunk in (Chunk(packet), Chunk(packet[:0], battery=50), Chunk(packet), Chunk(packet, lost=4), Chunk(packet)):
        mailbox.put(chunk, 200)
    mailbox.announce(Lost("gone"))
    first, second = mailbox.take(600, enough=99), mailbox.take(600, enough=99)
    assert [(len(x.samples), x.lost, x.battery) for x in (first, second)] == [(4, 0, 50), (4, 4, None)]
    assert mailbox.take(600, enough=99) == Lost("gone")


def test_too_few_samples_still_come_when_the_wait_is_over():
    mailbox = Mailbox(stale_after=600)
    mailbox.put(Chunk(np.ones((2, 8))), 200)
    assert len(mailbox.take(0.01, enough=12).samples) == 2
    assert mailbox.take(0.01, enough=12) is None
