"""`note`, `cc`, `aftertouch`, `pitch_bend`, `program` and `panic`."""

import threading
import time
from collections.abc import Hashable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from muscleinput.actions import Action, Phase, level_of
from muscleinput.errors import OutputError
from muscleinput.outputs import midi_messages as messages
from muscleinput.outputs.ledger import HoldId, Ledger, holder_of
from muscleinput.outputs.midi_port import MidiPort, open_port
from muscleinput.profiles.music import note_number

if TYPE_CHECKING:
    from muscleinput.profiles.schema import Profile

TAP_LENGTH = 0.2  # seconds that a tapped note sounds, or a tapped bend lasts
RETRY_INTERVAL = 1.0  # seconds between searches for a missing port, which take too long to do at every note
DEFAULT_VELOCITY = 100
CHANNELS = 16

_STATUS = {"cc": messages.CONTROL, "aftertouch": messages.CHANNEL_PRESSURE, "pitch_bend": messages.PITCH_BEND}


class _Held(NamedTuple):
    """A note or a controller, as the ledger knows it."""

    output: str
    port: str | None
    channel: int
    status: int
    number: int


class MidiOutput:
    """Notes end on timer threads, so ports are only touched under the ledger's lock."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._ports: dict[str | None, MidiPort] = {}
        self._missing: dict[str | None, tuple[float, str, str]] = {}  # when to try again; cause; remedy
        self._levels: dict[_Held, dict[Hashable, float]] = {}  # by holder, the latest last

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
        holder, port = holder_of(action), action.options.get("port")
        with self._ledger.lock:
            if action.phase is Phase.STOP:
                self._release(holder)
                return
            channel = _whole(action.options.get("channel", 1), "channel", 1, CHANNELS) - 1
            self.connect(port)
            if action.kind == "note":
                self._note(action, holder, _Held("midi", port, channel, messages.NOTE_ON, note_number(action.value)))
            elif action.kind in _STATUS:
                number = _whole(action.value, "controller", 0, 127) if action.kind == "cc" else 0
                self._control(action, holder, _Held("midi", port, channel, _STATUS[action.kind], number))
            elif action.kind == "program":
                self._send(port, [messages.PROGRAM | channel, _whole(action.value, "program", 1, 128) - 1])
            else:
                self._panic()

    def undo(self, hold_id: HoldId) -> None:
        held = _Held._make(hold_id)
        with self._ledger.lock:
            self.connect(held.port)
            self._rest(held)

    def close(self) -> None:
        with self._ledger.lock:
            while self._ports:
                self._ports.popitem()[1].close()

    def _note(self, action: Action, holder: Hashable, note: _Held) -> None:
        if action.phase is Phase.UPDATE:
            if note in self._ledger.held:
                self._express(holder, note._replace(status=messages.KEY_PRESSURE), level_of(action, 0.0))
            return
        velocity = _whole(action.options.get("velocity", DEFAULT_VELOCITY), "velocity", 1, 127)
        strike = partial(self._send, note.port, [note.status | note.channel, note.number, velocity])
        self._ledger.hold(holder, note, strike, partial(self._rest, note), restrike=True)
        if action.phase is Phase.ONCE:
            threading.Timer(TAP_LENGTH, self._end_tap, [holder]).start()

    def _control(self, action: Action, holder: Hashable, control: _Held) -> None:
        level = level_of(action, 1.0) * (-1 if action.value == "down" else 1)
        is_held = action.phase is Phase.START or holder in self._levels.get(control, ())
        if action.kind == "cc" and not is_held:  # a setting, such as a volume, which is meant to stay
            self._send_level(control, level)
        elif action.kind != "cc" and not level:
            self._release(holder)
        else:
            self._express(holder, control, level)
            if action.phase is Phase.ONCE:
                threading.Timer(TAP_LENGTH, self._end_tap, [holder]).start()

    def _express(self, holder: Hashable, control: _Held, level: float) -> None:
        self._ledger.hold(holder, control, lambda: None, partial(self._rest, control))
        levels = self._levels.setdefault(control, {})
        levels.pop(holder, None)
        levels[holder] = level
        self._send_combined(control)

    def _release(self, holder: Hashable) -> None:
        with self._ledger.lock:
            self._ledger.release(holder)
            for control, levels in self._levels.items():  # those that another finger still holds
                if levels.pop(holder, None) is not None:
                    self._send_combined(control)

    def _panic(self) -> None:
        self._ledger.release_all("midi")
        for port in list(self._ports):
            for channel in range(CHANNELS):
                for message in messages.silence(channel):
                    self._send(port, message)

    def _rest(self, held: _Held) -> None:
        self._levels.pop(held, None)
        self._send(held.port, messages.rest(held.status, held.channel, held.number))

    def _send_combined(self, control: _Held) -> None:
        """Bends add up, so that one finger can bend up and another down. Otherwise the latest level counts."""
        levels = list(self._levels[control].values())
        self._send_level(control, sum(levels) if control.status == messages.PITCH_BEND else levels[-1])

    def _send_level(self, control: _Held, level: float) -> None:
        self._send(control.port, messages.expression(control.status, control.channel, control.number, level))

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
            self._release(holder)


def _whole(value: Any, name: str, lowest: int, highest: int) -> int:
    if not (isinstance(value, int) and lowest <= value <= highest):
        raise OutputError(f"{value!r} is not a MIDI {name}", f"Use a whole number from {lowest} to {highest}.")
    return value
