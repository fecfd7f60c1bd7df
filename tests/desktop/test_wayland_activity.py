"""Named pipes stand in for the kernel's devices."""

import math
import os
import struct
import time
from contextlib import ExitStack, closing

import pytest

from muscleinput.desktop.wayland import activity as wayland
from tests.rigs import wait_until

KEYBOARD, MOUSE = "402000000 3803078f800d001 feffffdfffefffff fffffffffffffffe", "1f0000 0 0 0 0"
KEY, MOTION, TILT, LAMP = (struct.pack("llHHi", 0, 0, kind, 1, 1) for kind in (1, 2, 3, 0x11))


@pytest.fixture
def plug(tmp_path):
    def plug(number, name, keys):
        description = tmp_path / f"sys/event{number}/device"
        (description / "capabilities").mkdir(parents=True)
        (description / "name").write_text(name + "\n")
        (description / "capabilities/key").write_text(keys + "\n")
        os.mkfifo(tmp_path / f"pipe{number}")
        pipe = pipes.enter_context((tmp_path / f"pipe{number}").open("r+b", buffering=0))
        (tmp_path / f"pipe{number}").rename(tmp_path / f"event{number}")
        return pipe

    with ExitStack() as pipes:
        yield plug


@pytest.fixture
def activity(tmp_path, monkeypatch):
    monkeypatch.setattr(wayland, "_RESCAN", 0.05)
    with closing(wayland.WaylandActivity(tmp_path, tmp_path / "sys")) as activity:
        yield activity


def test_only_use_of_the_users_keyboards_and_pointers_counts(activity, plug):
    plug(0, "muscleinput keyboard", KEYBOARD).write(KEY)
    plug(1, "Accelerometer", "0").write(TILT)
    plug(2, "AT keyboard", KEYBOARD).write(LAMP)
    wait_until(lambda: activity.seconds_since_input() is not None)
    time.sleep(0.2)
    assert activity.seconds_since_input() == math.inf
    plug(3, "USB mouse", MOUSE).write(MOTION)
    wait_until(lambda: activity.seconds_since_input() < math.inf)


def test_with_no_readable_device_it_is_unknown(activity, plug, tmp_path):
    wait_until(lambda: "group 'input'" in activity.reason)
    assert activity.seconds_since_input() is None
    keyboard = plug(0, "USB keyboard", KEYBOARD)
    keyboard.write(KEY)
    wait_until(lambda: activity.seconds_since_input() not in (None, math.inf))
    (tmp_path / "event0").unlink()
    keyboard.close()
    wait_until(lambda: activity.seconds_since_input() is None)
