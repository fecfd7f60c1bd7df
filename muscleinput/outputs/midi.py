"""`note`: MIDI notes."""

import threading
import time
from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from muscleinput.errors import OutputError
from muscleinput.outputs.base import Action, Phase
from muscleinput.outputs.ledger import Ledger, holder_of
from muscleinput.outputs.midi_port import MidiPort, open_port
from muscleinput.outputs.notes import note_number

if TYPE_CHECKING:
    from muscleinput.profiles.schema import Profile

NOTE_ON, NOTE_OFF = 0x90, 0x80
TAP_LENGTH = 0.2  # seconds that a tapped note sounds
RETRY_INTERVAL = 1.0  # seconds between searches for a missing port, which take too long to do at every note
DEFAULT_VELOCITY = 100


class MidiOutput:
    """Notes end on timer threads, so ports are only touched under the ledger's lock."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._ports: dict[str | None, MidiPort] = {}
        self._missing: dict[str | None, tuple[float, str, str]] = {}  # when to try again; cause; remedy

    def prepare(self, profile: "Profile") -> None:
        self.connect(profile.midi.port)

    def connect(self, name: str | None) -> MidiPort:
        """The port with this name, or the virtual one for None. One that was lost is looked for again."""
        with self._ledger.lock:
            # All of them: JACK's library frees a dead server's clients, still in use, when it opens a new one.
            for lost in [known for known, port in self._ports.items() if port.is_lost()]:
                self._ports.pop(lost).close()
            if name not in self._ports:
                self._ports[name] = self._open(name)
            return self._ports[name]

    def perform(self, action: Action) -> None:
        holder = holder_of(action)
        if action.phase is Phase.STOP:
            self._ledger.release(holder)
            return
        note, port = note_number(action.value), action.options.get("port")
        channel = _option(action, "channel", default=1, highest=16) - 1
        velocity = _option(action, "velocity", default=DEFAULT_VELOCITY, highest=127)
        on = partial(self._send, port, [NOTE_ON | channel, note, velocity])
        off = partial(self._send, port, [NOTE_OFF | channel, note, 0])
        with self._ledger.lock:
            self.connect(port)
            self._ledger.hold(holder, ("midi", port, channel, note), on, off, restrike=True)
        if action.phase is Phase.ONCE:
            threading.Timer(TAP_LENGTH, self._end_tap, [holder]).start()

    def close(self) -> None:
        with self._ledger.lock:
            while self._ports:
                self._ports.popitem()[1].close()

    def _open(self, name: str | None) -> MidiPort:
        if name in self._missing and time.monotonic() < self._missing[name][0]:
            raise OutputError(*self._missing[name][1:])
        try:
            return open_port(name)
        except OutputError as error:
            self._missing[name] = (time.monotonic() + RETRY_INTERVAL, error.cause, error.remedy)
            raise

    def _send(self, name: str | None, message: list[int]) -> None:
        if name not in self._ports:  # a note-off for a port that has gone: its note went with it
            return
        try:
            self._ports[name].send(message)
        except OutputError:
            self.connect(name).send(message)

    def _end_tap(self, holder: Hashable) -> None:
        with suppress(OutputError):  # the next note finds the port lost, and tells the user
            self._ledger.release(holder)


def _option(action: Action, name: str, *, default: int, highest: int) -> int:
    value = action.options.get(name, default)
    if not (isinstance(value, int) and 1 <= value <= highest):
        raise OutputError(f"{value!r} is not a MIDI {name}", f"Use a whole number from 1 to {highest}.")
    return value
