"""Finding, opening and watching one MIDI port, with python-rtmidi."""

import os
import sys
import time
from collections.abc import Iterator
from typing import Any

from muscleinput.common import plugins
from muscleinput.errors import OutputError
from muscleinput.outputs.jack import JackWatch, watch_jack

OWN_NAME = "muscleinput"
ALSA_SEQUENCER = "/dev/snd/seq"
JACK_DRAIN = 0.2  # seconds. JACK sends once a period, and drops what is queued when the port closes.


class MidiPort:
    def __init__(self, client: Any, jack: JackWatch | None) -> None:
        self._client = client
        self._jack = jack
        self._target: str | None = None
        self._failed = False
        self._drained_at = 0.0

    def targets(self) -> list[str]:
        return self._client.get_ports()

    def open(self, target: str | None) -> None:
        if target is None:
            self._client.open_virtual_port(OWN_NAME)
        else:
            self._client.open_port(self.targets().index(target), OWN_NAME)
        self._target = target
        if self._jack and target:
            self._jack.wait_for_connection(target)

    def is_lost(self) -> bool:
        """ALSA and JACK accept messages for a port that has gone, so a send that works proves nothing."""
        if self._failed or (self._jack and self._jack.server_stopped()):
            return True
        if self._target is None:
            return False
        return not self._jack.is_connected(self._target) if self._jack else self._target not in self.targets()

    def send(self, message: list[int]) -> None:
        try:
            self._client.send_message(message)
        except _rtmidi().RtMidiError as error:
            self._failed = True
            raise OutputError(
                f"The MIDI port {self._target or OWN_NAME!r} was lost", "Plug it in or start its program again."
            ) from error
        self._drained_at = time.monotonic() + JACK_DRAIN

    def close(self) -> None:
        if self._jack and not self.is_lost():
            time.sleep(max(0.0, self._drained_at - time.monotonic()))
        self._client.delete()
        if self._jack:
            self._jack.close()


def open_port(name: str | None) -> MidiPort:
    """The port that has `name` in its name, or else a virtual one. Never simply the first: that may be anything."""
    seen: list[str] = []
    has_system = False
    for port in _unopened_ports():
        has_system, opened = True, False
        try:
            targets = port.targets()
            seen += targets
            target = None if name is None else choose_target(name, targets)
            if target is not None or (name is None and sys.platform != "win32"):
                port.open(target)
                opened = True
                return port
        except (_rtmidi().RtMidiError, ValueError) as error:
            raise OutputError(
                f"The MIDI port {name or OWN_NAME!r} cannot be opened ({error})", "Close other programs that use it."
            ) from error
        finally:
            if not opened:
                port.close()
    if not has_system:
        raise OutputError(
            "No MIDI system was found", "On Linux, load ALSA's sequencer (sudo modprobe snd-seq) or start JACK."
        )
    existing = f"These exist: {', '.join(map(repr, seen))}." if seen else "There are none at present."
    if name is None:
        raise OutputError(
            "Windows has no virtual MIDI ports",
            f"Make one with loopMIDI, and name it in the profile as `midi: {{port: NAME}}`. {existing}",
        )
    raise OutputError(f"No MIDI port is named {name!r}", f"Start its program or plug it in. {existing}")


def choose_target(name: str, targets: list[str]) -> str | None:
    """Part of a name is enough, since systems add numbers that change from day to day."""
    wanted = name.strip().casefold()
    matches = [target for target in targets if target.casefold() == wanted]
    matches = matches or [target for target in targets if wanted and wanted in target.casefold()]
    if len(set(matches)) > 1:
        raise OutputError(f"Several MIDI ports match {name!r}", f"Use one of: {', '.join(map(repr, matches))}.")
    return matches[0] if matches else None


def _rtmidi() -> Any:
    return plugins.require("rtmidi", package="python-rtmidi", feature="MIDI")


def _unopened_ports() -> Iterator[MidiPort]:
    """One for each MIDI system that is there. RtMidi prints to the terminal if it tries one that is not."""
    rtmidi = _rtmidi()
    if sys.platform != "linux":
        yield from _unopened_port(rtmidi.API_UNSPECIFIED, None)
        return
    if rtmidi.API_LINUX_ALSA in rtmidi.get_compiled_api() and os.access(ALSA_SEQUENCER, os.R_OK | os.W_OK):
        yield from _unopened_port(rtmidi.API_LINUX_ALSA, None)
    if rtmidi.API_UNIX_JACK in rtmidi.get_compiled_api() and (jack := watch_jack(rtmidi._rtmidi.__file__)):
        yield from _unopened_port(rtmidi.API_UNIX_JACK, jack)


def _unopened_port(api: int, jack: JackWatch | None) -> list[MidiPort]:
    try:
        return [MidiPort(_rtmidi().MidiOut(api, OWN_NAME), jack)]
    except _rtmidi().RtMidiError:
        if jack:
            jack.close()
        return []
