"""What counts as one press. All but the grasps are simulated, and so test plumbing rather than accuracy."""

from dataclasses import replace

import numpy as np
import pytest

from muscleinput import Decoder, train
from muscleinput.common.names import FINGERS
from muscleinput.signal.turns import Turn
from muscleinput.sources.simulator import Effort, simulated_calibration, simulated_recording
from tests.decoding.listening import (
    names,
    performed,
    presses,
    presses_in,
    real,
    real_model,
    rewired,
    score,
    simulated_model,
)
from tests.rigs.models import short_calibration, trained

CHORDS = ("thumb+middle", "index+little")


def test_taps_and_long_holds_give_one_press_each_as_long_as_they_last():
    played = performed([(finger, seconds, 0.7) for seconds in (0.2, 5, 0.25, 1.5) for finger in FINGERS])
    found = presses(simulated_model(), played)
    assert names(found) == names(played.labels)
    for press, label in zip(found, played.labels, strict=True):
        assert 0 < press.onset - label.onset < 0.2
        assert -0.1 < press.end - label.end < (0.25 if label.duration < 1 else 0.35)


def test_real_holds_give_no_second_press_as_they_end():
    held = score(real_model("grasps/s1-train"), real("grasps/s1-test"))
    assert held.recall > 0.85
    assert held.presses <= held.labels + 1


def test_a_gesture_stands_beside_the_fingers():
    gestures = performed([(name, 0.4, force) for force in np.linspace(0.4, 0.9, 6) for name in ("fist", "snap")])
    model = train([short_calibration(), gestures])
    played = performed([(name, 0.3, 0.7) for name in ("snap", *FINGERS, "fist", "index", "snap")], seed=2)
    assert model.names == (*FINGERS, "fist", "snap")
    assert names(presses(model, played)) == names(played.labels)


@pytest.fixture(scope="module")
def chord_model():
    chords = performed([(chord, 0.8, force) for force in np.linspace(0.4, 0.9, 6) for chord in CHORDS])
    return trained(simulated_calibration(), chords)


def test_a_chord_presses_each_of_its_fingers_once(chord_model):
    played = performed([(move, 1, 0.7) for move in (*CHORDS, *FINGERS, *CHORDS)], seed=2)
    assert score(chord_model, played).f1 == 1


@pytest.mark.parametrize(("firm", "light"), [("thumb", "middle"), ("middle", "thumb")])
def test_each_finger_of_a_chord_has_its_own_force(chord_model, firm, light):
    frames = Decoder(chord_model).push(performed([(f"{firm}+{light}", 2, 0.85, 0.55)], seed=2).emg)
    forces = {name: np.median([frame.forces[name] for frame in frames if 2 < frame.time < 3.4]) for name in FINGERS}
    assert forces.pop(firm) - 0.15 > forces.pop(light) > 0.1
    assert set(forces.values()) == {0}


@pytest.mark.parametrize("run", [FINGERS, ("index", "middle") * 3, ("ring",) * 4], ids=["scale", "trill", "repeat"])
def test_each_tap_of_a_run_is_a_press(run):
    played = simulated_recording([Effort(1.5 + 0.28 * beat, 0.14, name, 0.7) for beat, name in enumerate(run)])
    found = presses(simulated_model(), played)
    assert names(found) == list(run)
    assert all(0 < press.onset - label.onset < 0.2 for press, label in zip(found, played.labels, strict=True))


def test_a_hold_stays_down_under_a_tap():
    played = simulated_recording([Effort(1.5, 3, "thumb", 0.6), Effort(3, 0.22, "ring", 0.8)])
    hold, tap = presses(simulated_model(), played)
    assert (hold.name, hold.end) == ("thumb", pytest.approx(4.6, abs=0.3))
    assert (tap.name, tap.onset, tap.end) == ("ring", pytest.approx(3.1, abs=0.1), pytest.approx(3.4, abs=0.25))


def test_a_tap_just_after_a_hold_ends_it():
    played = simulated_recording([Effort(1.5, 1.5, "thumb", 0.7), Effort(3, 0.22, "ring", 0.8)])
    hold, tap = presses(simulated_model(), played)
    assert (hold.name, tap.name) == ("thumb", "ring")
    assert hold.end <= tap.end < 3.6


@pytest.mark.parametrize("turn", [Turn(3), Turn(-2), Turn(1, mirrored=True)], ids=str)
def test_a_turned_band_is_found_and_allowed_for(turn):
    played = rewired(performed([(finger, 0.22, 0.7) for finger in FINGERS * 4]), turn.order(8))
    decoder = Decoder(simulated_model())
    assert decoder.adapting is None
    assert names(presses_in(decoder.push(played.emg)))[-10:] == [*FINGERS * 2]
    assert str(turn) in decoder.adapting
    assert decoder.refit_due is None


def test_a_band_that_is_turned_back_is_followed_within_a_few_taps():
    played = performed([(finger, 0.22, 0.7) for finger in FINGERS * 6])
    decoder = Decoder(simulated_model())
    decoder.push(rewired(played, Turn(3).order(8)).emg)
    back = performed([(finger, 0.22, 0.7) for finger in FINGERS * 2], seed=2)
    assert names(presses_in(decoder.push(back.emg)))[-5:] == [*FINGERS]
    assert decoder.adapting is None


def test_chords_adapt_to_a_turned_band(chord_model):
    played = rewired(performed([(move, 1.3, 0.7) for move in (*FINGERS, *CHORDS) * 3], seed=2), Turn(3).order(8))
    last = [press.name for press in presses(chord_model, played) if press.onset > played.labels[-9].onset]
    assert sorted(last) == sorted(names(played.labels[-9:]))


def test_one_finger_used_alone_keeps_its_name():
    played = performed([("index", 0.22, 0.7)] * 40)
    assert names(presses(simulated_model(), played)) == ["index"] * 40


def test_a_signal_that_fits_no_move_is_held_back_and_named():
    played = performed([(finger, 0.22, 0.7) for finger in FINGERS * 4])
    decoder = Decoder(simulated_model())
    common = np.random.default_rng(0).normal(size=(8, 1)) * np.ones(8)  # every electrode hears one mix of the muscles
    assert not presses_in(decoder.push(played.emg @ common + 0.1 * played.emg))
    assert "does not fit" in decoder.refit_due


def test_a_name_that_scores_low_in_cross_validation_gets_a_lower_threshold():
    twins = performed(
        [(name, 0.22, force) for force in np.linspace(0.4, 0.9, 12) for name in ("thumb", "ring", "ring")]
    )
    labels = tuple(replace(x, name="twin") if index % 3 == 2 else x for index, x in enumerate(twins.labels))
    thresholds = train([replace(twins, labels=labels)]).thresholds_for()
    assert thresholds["thumb"] > 0.55
    assert max(thresholds["ring"], thresholds["twin"]) < 0.5


@pytest.mark.parametrize("finger", FINGERS)
def test_force_with_no_sensor_runs_from_rest_to_the_firm_press(finger):
    played = performed([(finger, 2, force) for force in (0.35, 0.65, 0.95)])
    frames = Decoder(simulated_model()).push(played.emg)
    soft, medium, firm = (
        np.median([frame.forces[finger] for frame in frames if label.onset + 0.5 < frame.time < label.end])
        for label in played.labels
    )
    assert 0 < soft < medium - 0.05 < firm - 0.1
    assert 0.75 < firm <= 1
    resting = [frame for frame in frames if not 1.5 < frame.time < played.labels[-1].end + 1]
    assert {force for frame in resting for force in (frame.force, *frame.forces.values())} == {0}


def test_a_soft_tap_is_reported_with_less_force_than_a_hard_one():
    found = presses(simulated_model(), performed([(finger, 0.22, force) for finger in FINGERS for force in (0.4, 0.9)]))
    assert names(found) == [finger for finger in FINGERS for _ in range(2)]
    soft, hard = np.reshape([press.force for press in found], (-1, 2)).T
    assert np.mean(hard - soft) > 0.2
    assert np.sum(hard > soft) >= 4  # the force at the press is a prediction from its first moments


def across_a_gap(first, last):
    """The presses when the samples between those times are lost from a hold at 1.5 to 4.5 s and a tap at 5.3 s."""
    emg, decoder = performed([("ring", 3, 0.7), ("index", 0.22, 0.7)]).emg, Decoder(simulated_model())
    first, last = round(200 * first), round(200 * last)
    return presses_in(decoder.push(emg[:first]) + decoder.skip(last - first) + decoder.push(emg[last:]))


def test_a_short_gap_does_not_break_a_hold():
    hold, tap = across_a_gap(2.5, 2.56)
    assert (hold.name, hold.end, tap.name) == ("ring", pytest.approx(4.65, abs=0.3), "index")


def test_a_long_gap_releases_a_hold_for_good_and_keeps_the_clock():
    hold, tap = across_a_gap(2.5, 3.2)
    assert (hold.name, hold.end) == ("ring", pytest.approx(2.5, abs=0.02))
    assert (tap.name, tap.onset) == ("index", pytest.approx(5.4, abs=0.1))


def test_a_press_that_began_in_a_gap_is_not_reported():
    assert names(across_a_gap(1, 2)) == ["index"]


def test_gaps_in_the_calibration_do_no_harm():
    calibration = simulated_calibration()
    lost = np.arange(len(calibration.emg)) % 150 < 4
    model = train([replace(calibration, emg=np.where(lost[:, None], np.nan, calibration.emg))])
    assert score(model, simulated_calibration(seed=2)).f1 > 0.95
