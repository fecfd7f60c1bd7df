"""Taps from a stand-in band, over both radios, through `muscleinput run`."""

import csv
import json
from types import SimpleNamespace

import numpy as np
import pytest

from muscleinput.app.cli import main
from tests.rigs import child_process, models, muscleinput_command, wait_until

KEYS = {"thumb": "t", "index": "i", "middle": "m", "ring": "r", "little": "l"}


@pytest.fixture(scope="module")
def taps(taps_model, tmp_path_factory):
    """Some seconds that begin and end at rest, and what `decode` finds in them."""
    emg = models.taps(5).emg[:1200]
    folder = tmp_path_factory.mktemp("myo")
    recording, events = folder / "taps.csv", folder / "found.tsv"
    header = ",".join(["time", *(f"emg{n + 1}" for n in range(8))])
    np.savetxt(recording, np.column_stack([np.arange(len(emg)) / 200, emg]), "%g", ",", header=header, comments="")
    assert main(["decode", str(recording), "--model", str(taps_model), "--events", str(events)]) == 0
    rows = csv.DictReader(events.read_text().splitlines(), delimiter="\t")
    presses = [(row["trial_type"], float(row["onset"]), float(row["duration"])) for row in rows]
    assert len(presses) >= 5
    return SimpleNamespace(emg=emg, presses=presses)


@pytest.fixture
def command(spec, taps_model, tmp_path):
    profile = tmp_path / "profile.yaml"
    bindings = "".join(f"  - press: {finger}\n    keys: {key}\n" for finger, key in KEYS.items())
    profile.write_text(f"name: Test\nbindings:\n{bindings}")
    options = ("--source", spec, "--model", taps_model, "--profile", profile, "--no-tray", "--unlocked")
    return muscleinput_command("run", *options)


def test_events_equal_those_of_decode(command, band, taps, tmp_path):
    band.play(taps.emg)
    log = tmp_path / "actions"
    with log.open("w") as output, child_process([*command, "--dry-run"], stdout=output) as run:
        wait_until(lambda: log.read_text().count("\n") >= 2 * len(taps.presses), timeout=60)
    assert run.returncode == 0
    actions = [json.loads(line) for line in log.read_text().splitlines()]
    assert sorted((action["time"], action["trigger"], action["name"]) for action in actions) == sorted(
        (round(time, 4), trigger, name)
        for name, onset, duration in taps.presses
        for time, trigger in [(onset, "press"), (onset + duration, "release")]
    )


def test_a_link_dropped_in_a_press_releases_the_key_and_comes_back(desktop, command, band, taps):
    name, onset, duration = taps.presses[0]
    down = round((onset + duration / 2) * 200)
    key = KEYS[name]
    with desktop.window() as window, child_process(command):
        band.play(taps.emg[:down])
        band.drop()
        wait_until(lambda: len(window.so_far()) >= 2, timeout=60)
        assert window.strokes() == [f"+{key}", f"-{key}"]
        wait_until(lambda: band.connections >= 2)
        band.play(taps.emg)
        wait_until(lambda: len(window.strokes()) >= 2 + 2 * len(taps.presses))
        pressed = [stroke[1:] for stroke in window.strokes() if stroke[0] == "+"]
        assert pressed == [key, *(KEYS[name] for name, _, _ in taps.presses)]
    assert band.buzzes == [1]
