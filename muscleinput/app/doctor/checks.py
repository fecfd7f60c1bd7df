"""Each check returns a sentence on what works, or raises MuscleInputError. None sends a key or a note."""

import os
import sys
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from muscleinput.app.doctor.desktop import check_display, check_keys, check_tray
from muscleinput.common import plugins
from muscleinput.errors import OutputError


def check_bluetooth() -> str:
    from muscleinput.sources.myo import ble

    return ble.check_bluetooth()


def check_dongle() -> str:
    from muscleinput.sources.myo import dongle

    return dongle.check_dongle()


def check_lsl() -> str:
    from muscleinput.sources.lsl import load_pylsl

    major, minor = divmod(load_pylsl().library_version(), 100)
    return f"liblsl {major}.{minor} loads. `muscleinput devices` lists the streams in reach."


def check_midi() -> str:
    from muscleinput.outputs.midi_port import ALSA_SEQUENCER, open_port

    rtmidi = plugins.require("rtmidi", package="python-rtmidi", feature="MIDI")
    if sys.platform == "win32" and (ports := [name for name in rtmidi.MidiOut().get_ports() if "GS Wave" not in name]):
        return f"A profile can name one of these ports: {', '.join(ports)}."
    try:
        with closing(open_port(None)):
            return "A virtual MIDI port can be opened."
    except OutputError as error:
        if Path(ALSA_SEQUENCER).exists() and not os.access(ALSA_SEQUENCER, os.R_OK | os.W_OK):
            raise OutputError(
                f"You are not allowed to use {ALSA_SEQUENCER}",
                "Run `sudo usermod -aG audio $USER`, then log out and in again.",
            ) from error
        raise


class Check(NamedTuple):
    title: str
    needed_for: str
    run: Callable[[], str]


CHECKS = {
    "bluetooth": Check("Bluetooth", "a Myo without its dongle", check_bluetooth),
    "dongle": Check("Myo dongle", "a Myo with its dongle", check_dongle),
    "lsl": Check("LSL", "Lab Streaming Layer sources", check_lsl),
    "display": Check("Display", "keys, clicks and the tray icon", check_display),
    "keys": Check("Key injection", "keys and clicks", check_keys),
    "tray": Check("Tray", "the tray icon and its menu", check_tray),
    "midi": Check("MIDI", "notes and controllers", check_midi),
}
