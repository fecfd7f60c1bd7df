"""Lab Streaming Layer outlets: `NAME events`, `NAME values` for forces and learnt targets, and `NAME hand`."""

import socket
import time
from functools import partial
from typing import TYPE_CHECKING, Any

from muscleinput.actions import Action
from muscleinput.decoding.events import Event, Frame
from muscleinput.errors import OutputError
from muscleinput.hand.skeleton import JOINTS, POINTS
from muscleinput.outputs.ledger import Ledger
from muscleinput.outputs.network.stream import Stream
from muscleinput.sources.lsl import load_pylsl

if TYPE_CHECKING:
    from muscleinput.profiles.schema import Profile

BUFFER = 30  # hundreds of samples kept for a stalled inlet: a minute of frames
LINGER = 0.1  # seconds for liblsl's own thread to send the last samples
_HAND = [f"angle_{joint}" for joint in JOINTS] + [f"pos_{point}_{axis}" for point in POINTS for axis in "xyz"]


class LslOutput:
    """Pushing never waits for an inlet. Outlets outlive a change of profile, so that recorders keep their streams."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._pylsl = load_pylsl()
        self._outlets: dict[str, tuple[list[str], Any]] = {}
        self._stream: Stream | None = None

    def prepare(self, profile: "Profile") -> None:
        self._stream = None
        if name := profile.stream.lsl:
            markers = self._outlet(f"{name} events", "Markers", "string", ["event"])
            senders = partial(_mark, markers), partial(self._values, name), partial(self._hand, name)
            self._stream = Stream("lsl", self._ledger, *senders)

    def perform(self, action: Action) -> None:
        raise OutputError("LSL has no actions", "Put 'lsl' under 'stream'.")

    def observe(self, frame: Frame) -> None:
        if self._stream:
            self._stream.observe(frame)

    def close(self) -> None:
        if any(outlet.have_consumers() for _, outlet in self._outlets.values()):
            time.sleep(LINGER)
        self._stream = None
        self._outlets.clear()

    def _values(self, name: str, values: dict[str, float]) -> None:
        self._outlet(f"{name} values", "Control", "float32", list(values)).push_sample(list(values.values()))

    def _hand(self, name: str, frame: Frame) -> None:
        places = [value for point in frame.positions.values() for value in point]
        self._outlet(f"{name} hand", "MoCap", "float32", _HAND).push_sample([*frame.angles.values(), *places])

    def _outlet(self, name: str, kind: str, form: str, labels: list[str]) -> Any:
        """Another model can bring other channels, which takes a new outlet."""
        if name not in self._outlets or self._outlets[name][0] != labels:
            source = f"muscleinput {socket.gethostname()} {name}"
            info = self._pylsl.StreamInfo(name, kind, len(labels), self._pylsl.IRREGULAR_RATE, form, source)
            info.set_channel_labels(labels)
            self._outlets[name] = labels, self._pylsl.StreamOutlet(info, max_buffered=BUFFER)
        return self._outlets[name][1]


def _mark(outlet: Any, event: Event) -> None:
    outlet.push_sample([f"{'press' if event.pressed else 'release'} {event.name}"])
