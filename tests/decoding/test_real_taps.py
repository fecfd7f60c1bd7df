"""Accuracy on the corpus's taps: real signal, spliced from clips."""

import json
import runpy
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import spearmanr

from muscleinput import Decoder, train
from muscleinput.bindings.scan import Scan
from tests.decoding.listening import presses, real, real_model, score
from tests.rigs import shared_path

# When the decoder gets better, move these with it.
F1, F1_TOLERANCE = 0.98, 0.01
DELAY_MS, DELAY_TOLERANCE_MS = 87, 3


@pytest.fixture
def model():
    return real_model("taps/a-train")


def test_the_taps_score_has_not_slipped():
    judge = runpy.run_path(str(shared_path("score.py")))["event_scores"]
    scores = []
    for case in json.loads(shared_path("corpus/cases.json").read_text())["taps"]:
        test = real(case["test"])
        found = presses(real_model(*case["train"]), test)
        scores.append(judge(*([(x.onset, x.duration, x.name) for x in labels] for labels in (test.labels, found))))
    assert np.mean([case["f1"] for case in scores]) >= F1 - F1_TOLERANCE
    assert np.mean([case["delay_ms"] for case in scores]) <= DELAY_MS + DELAY_TOLERANCE_MS


def test_another_wearing_works_without_a_refit(model):
    assert np.mean([score(model, real(f"taps/{wearing}-test")).f1 for wearing in "bce"]) > 0.85


def test_a_scan_of_a_tenth_of_a_second_ranks_taps_by_their_peak(model):
    test = real("taps/a-test")
    power = np.convolve((test.emg**2).sum(axis=1), np.ones(20), "same")
    found = [x for frame in map(Scan(0.1), Decoder(model).push(test.emg)) for x in frame.events if x.pressed]
    pairs = [
        [(x.force, power[round(200 * x.time) - 40 :][:70].max()) for x in found if x.name == name]
        for name in model.names
    ]
    assert np.mean([spearmanr(own).statistic for own in pairs]) > 0.80


def test_slow_drift_is_followed(model):
    test = real("taps/a-test")
    gains = 2 ** np.linspace(0, [1, -1, 0.5, 0, -0.5, 1, -1, 0], len(test.emg))
    assert score(model, replace(test, emg=test.emg * gains)).f1 > 0.92


def test_runs_of_taps_are_heard(model):
    assert score(model, real("fast-taps/a-test")).f1 > 0.83


@pytest.mark.parametrize("stem", ["taps/a-test", "taps/b-test", "everyday/s2-other"])
def test_no_refit_is_due_while_the_band_sits_as_it_did(model, stem):
    decoder, emg = Decoder(model), real(stem).emg
    assert {decoder.refit_due for second in np.array_split(emg, len(emg) // 200) if decoder.push(second)} == {None}


def with_dead(recording, channel, since=0):
    emg = recording.emg.copy()
    emg[since:, channel] = 0
    return replace(recording, emg=emg)


@pytest.mark.parametrize("channel", [0, 3, 6])
def test_an_electrode_that_dies_is_worked_around(model, channel):
    test = real("taps/a-test")
    assert score(model, with_dead(test, channel, since=5 * 200)).f1 > 0.9


def test_an_electrode_that_was_dead_in_the_calibration_may_come_back():
    model, test = train([with_dead(real("taps/a-train"), 3)]), real("taps/a-test")
    assert score(model, with_dead(test, 3)).f1 > 0.92
    assert score(model, test).f1 > 0.92


def test_ordinary_movement_in_the_calibration_lowers_false_presses(model):
    wary = real_model("taps/a-train", "everyday/s1-other")
    unseen = [real(f"everyday/{stem}") for stem in ("s1-write", "s1-phone", "s2-other")]
    before, after = (sum(len(presses(one, recording)) for recording in unseen) for one in (model, wary))
    assert after < 0.5 * before
    assert score(wary, real("taps/a-test")).f1 > 0.88
