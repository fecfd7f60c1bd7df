"""Hear the notes of every MIDI keyboard that is plugged in, so that the wearer has no port to choose."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from muscleinput.common import plugins
from muscleinput.errors import MuscleInputError
from muscleinput.outputs.jack import watch_jack
from muscleinput.outputs.midi_port import ALSA_SEQUENCER, OWN_NAME

_NOTE_OFF, _NOTE_ON = 0x80, 0x90

OnKey = Callable[[str, bool, float, float], object]  # key, whether down, time.monotonic(), force


@contextmanager
def hearing_midi(on_key: OnKey) -> Iterator[list[str]]:
    """Gives the ports' names. `on_key` is called on RtMidi's thread."""
    rtmidi = plugins.require("rtmidi", package="python-rtmidi", feature="A MIDI keyboard")

    def hear(event: tuple[list[int], float], _: object) -> None:
        status, *data = event[0]
        if status & 0xF0 in (_NOTE_ON, _NOTE_OFF) and len(data) == 2:
            note, velocity = data
            on_key(f"note {note}", status & 0xF0 == _NOTE_ON and velocity > 0, time.monotonic(), velocity / 127)

    heard = []
    with ExitStack() as clients:
        for api in _systems(rtmidi):
            for name in _ports(rtmidi, api):
                with suppress(rtmidi.RtMidiError, ValueError):  # another program has it, or it has just gone
                    client = rtmidi.MidiIn(api, f"{OWN_NAME}-keys")
                    clients.callback(client.delete)
                    clients.callback(client.close_port)
                    client.open_port(client.get_ports().index(name), "in")
                    client.set_callback(hear)
                    heard.append(name)
        if not heard:
            raise MuscleInputError(
                "No MIDI keyboard was found", "Plug it in and close other programs that use it, or tap on the desk."
            )
        yield heard


def _ports(rtmidi: Any, api: int) -> list[str]:
    try:
        client = rtmidi.MidiIn(api, f"{OWN_NAME}-keys")
    except rtmidi.RtMidiError:
        return []
    try:
        return [name for name in client.get_ports() if OWN_NAME not in name and "Midi Through" not in name]
    finally:
        client.delete()


def _systems(rtmidi: Any) -> Iterator[int]:
    """Only those that are there: RtMidi prints to the terminal if it tries another."""
    if sys.platform != "linux":
        yield rtmidi.API_UNSPECIFIED
        return
    compiled = rtmidi.get_compiled_api()
    if rtmidi.API_LINUX_ALSA in compiled and os.access(ALSA_SEQUENCER, os.R_OK | os.W_OK):
        yield rtmidi.API_LINUX_ALSA  # JACK would offer the same keyboards again
    elif rtmidi.API_UNIX_JACK in compiled and (jack := watch_jack(rtmidi._rtmidi.__file__)):
        jack.close()
        yield rtmidi.API_UNIX_JACK
