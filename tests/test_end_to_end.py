"""Simulated taps through the real command line, into a real window and a real MIDI listener."""

import signal
import subprocess
import sys
from dataclasses import replace
from importlib.util import find_spec

import pytest

from muscleinput.calibration.storage import keep_recording
from muscleinput.config.folders import config_folder
from tests.rigs import child_process, muscleinput_command, need, wait_until
from tests.rigs.midi import jack_server, midi_listener
from tests.rigs.models import taps

END = 5.4  # seconds: at rest, after a tap of each finger
KEYS = {"thumb": "t", "index": "i", "middle": "m", "ring": "r", "little": "l"}
NOTES = {"thumb": 60, "index": 62, "middle": 64, "ring": 65, "little": 67}

OUTLET = """
import sys, time, numpy, pylsl
samples = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1)[:, 1:]
outlet = pylsl.StreamOutlet(pylsl.StreamInfo(sys.argv[2], "EMG", 8, 200, "float32", sys.argv[2]))
outlet.wait_for_consumers(120)
for start in range(0, len(samples), 4):
    outlet.push_chunk(samples[start : start + 4].tolist())
    time.sleep(0.02)
time.sleep(120)
"""


def stretch(folder, end=END):
    recording, path = taps(75), folder / "stretch.csv"
    keep_recording(replace(recording, emg=recording.emg[: round(end * recording.rate)], labels=()), path)
    return path


@pytest.fixture
def labels():
    return [label for label in taps(75).labels if label.onset < END]


@pytest.fixture
def fingers(labels):
    return [label.name for label in labels]


@pytest.fixture
def run_command(taps_model, tmp_path):
    def command(source, trigger, kind, values, header=""):
        profile = tmp_path / "profile.yaml"
        bindings = "".join(f"  - {trigger}: {finger}\n    {kind}: {value}\n" for finger, value in values.items())
        profile.write_text(f"name: Test\n{header}\nbindings:\n{bindings}")
        options = ("--source", source, "--model", taps_model, "--profile", profile, "--no-tray", "--unlocked")
        return muscleinput_command("run", *options)

    return command


@pytest.fixture
def lsl_outlet(loopback, tmp_path):
    """Streams a file from another process, and yields the source's name."""
    need(find_spec("pylsl"), "pylsl is not installed")
    name = f"{tmp_path.parent.name}-{tmp_path.name}"
    with child_process([sys.executable, "-c", OUTLET, stretch(tmp_path), name]):
        yield f"lsl:{name}"


def test_replayed_taps_type_shortcuts_into_a_window(desktop, run_command, fingers, tmp_path):
    shortcuts = {finger: f"ctrl+{key}" for finger, key in KEYS.items()}
    with desktop.window() as window:
        subprocess.run(run_command(f"replay:{stretch(tmp_path)}", "tap", "keys", shortcuts), check=True)
        assert window.strokes() == [
            stroke
            for finger in fingers
            for stroke in ("+Control_L", f"+{KEYS[finger]}", f"-{KEYS[finger]}", "-Control_L")
        ]


def test_replayed_taps_play_notes_to_another_process(loopback, run_command, fingers, tmp_path):
    command = run_command(f"replay:{stretch(tmp_path)}", "press", "note", NOTES, "midi: {port: 'Listener:in'}")
    with jack_server(), midi_listener(tmp_path / "log", name="Listener") as heard:
        run = subprocess.run(command, capture_output=True, text=True)
        assert run.returncode == 0, run.stderr
        wait_until(lambda: len(heard()) >= 2 * len(fingers))
        messages = heard()
    assert [message[:2] for message in messages] == [
        [kind, NOTES[finger]] for finger in fingers for kind in (0x90, 0x80)
    ]
    velocities = {velocity for kind, _, velocity in messages if kind == 0x90}
    assert len(velocities) >= 3
    assert min(velocities) >= 1
    assert "jack" not in run.stderr.lower().replace(str(tmp_path).lower(), "")


def test_taps_streamed_over_lsl_type_into_xterm(desktop, run_command, fingers, lsl_outlet):
    with desktop.xterm() as typed, child_process(run_command(lsl_outlet, "tap", "keys", KEYS)):
        wait_until(lambda: len(typed()) >= len(fingers), timeout=60)
        assert typed() == "".join(KEYS[finger] for finger in fingers)


def test_a_key_is_released_when_the_stream_ends_in_a_press(desktop, run_command, labels, tmp_path):
    first = labels[0]
    recording = stretch(tmp_path, end=first.end - 0.04)
    with desktop.window() as window:
        subprocess.run(run_command(f"replay:{recording}", "press", "keys", {first.name: "ctrl"}), check=True)
        assert window.strokes() == ["+Control_L", "-Control_L"]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=lambda number: number.name)
def test_a_held_key_is_released_on_a_signal(desktop, run_command, labels, tmp_path, number):
    """The middle of a tap, repeated, makes a press that lasts for longer than the test waits."""
    tap = max(labels, key=lambda label: label.duration)
    recording = stretch(tmp_path, end=tap.onset + 0.8 * tap.duration)
    header, *rows = recording.read_text().splitlines()
    samples = [row.split(",", 1)[1] for row in rows[-150:] + rows[-24:] * 600]
    recording.write_text("\n".join([header, *(f"{index / 200},{row}" for index, row in enumerate(samples))]))
    command = run_command(f"replay:{recording}", "press", "keys", {tap.name: "ctrl"})
    with desktop.window() as window, child_process(command) as run:
        wait_until(window.so_far)
        with pytest.raises(subprocess.TimeoutExpired):
            run.wait(0.5)
        assert window.strokes() == ["+Control_L"]
        run.send_signal(number)
        assert run.wait(30) == 0
        assert window.strokes() == ["+Control_L", "-Control_L"]


def test_two_windows_get_different_shortcuts_as_the_focus_moves(desktop, taps_model, tmp_path):
    folder = config_folder() / "profiles"
    folder.mkdir(parents=True)
    for name, match, keys in (("desktop", "", "ctrl+d"), ("shell", "match: {app: xterm}", "s")):
        bindings = "".join(f"  - {{tap: {finger}, keys: {keys}}}\n" for finger in KEYS)
        (folder / f"{name}.yaml").write_text(f"{match}\nbindings:\n{bindings}")
    recording = stretch(tmp_path, end=90)
    command = muscleinput_command("run", "--source", f"replay:{recording}", "--model", taps_model, "--no-tray")

    def letters(window):
        return [event.name for event in window.so_far() if event.down and event.name != "Control_L"]

    with desktop.window() as window, child_process(command):
        wait_until(lambda: letters(window))
        with desktop.xterm() as typed:
            wait_until(lambda: typed().endswith("ss"))  # a tap at the very moment of the change may go either way
            before = letters(window)
        wait_until(lambda: letters(window)[len(before) :][-2:] == ["d", "d"])
        assert "d" in before
        assert (before.count("s") <= 1, typed().count("\x04") <= 1) == (True, True)
