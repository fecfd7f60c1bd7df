"""Use of the keyboard and mouse on Wayland, read from the kernel's devices where the user may read them.

A compositor's idle timer is of no use here: it counts our own input too.
"""

import os
import struct
import time
from pathlib import Path

from muscleinput.desktop.activity import ActivityWatcher
from muscleinput.errors import MuscleInputError

_EVENT_TYPE = struct.Struct(f"={struct.calcsize('ll')}xH6x")  # of an input_event: skips the time, key and value
_USE = {1, 2, 3}  # EV_KEY, EV_REL and EV_ABS; a lamp's event may be the echo of our own Caps Lock
_TELLING_KEYS = 1 << 30 | 1 << 0x110 | 1 << 0x14A  # KEY_A, BTN_LEFT, BTN_TOUCH: no tilt sensor or lid has them
_RESCAN = 2.0  # seconds until a newly plugged device is found


class WaylandActivity(ActivityWatcher):
    def __init__(self, devices: Path = Path("/dev/input"), descriptions: Path = Path("/sys/class/input")) -> None:
        self._devices = devices
        self._descriptions = descriptions
        super().__init__()

    def _watch(self) -> None:
        opened: dict[int, Path] = {}
        try:
            while True:
                self._open_new(opened)
                self._connected()
                rescan = time.monotonic() + _RESCAN
                while (left := rescan - time.monotonic()) > 0:
                    for device in self._wait(*opened, timeout=left):
                        if not self._read(device):
                            os.close(device)
                            del opened[device]
        finally:
            for device in opened:
                os.close(device)

    def _open_new(self, opened: dict[int, Path]) -> None:
        for path in set(self._devices.glob("event*")).difference(opened.values()):
            try:
                if os.access(path, os.R_OK) and _is_users(self._descriptions / path.name / "device"):
                    opened[os.open(path, os.O_RDONLY | os.O_NONBLOCK)] = path
            except OSError:  # unplugged meanwhile
                continue
        if not opened:
            raise MuscleInputError(
                "On Wayland, use of the keyboard and mouse can be seen only by reading /dev/input",
                "For the keyboard guard, join the group 'input' and log in again. The lock works without it.",
            )

    def _read(self, device: int) -> bool:
        """Whether the device is still there."""
        try:
            events = os.read(device, 64 * _EVENT_TYPE.size)
        except OSError as error:
            return isinstance(error, BlockingIOError)
        if any(kind in _USE for (kind,) in _EVENT_TYPE.iter_unpack(events)):
            self._used()
        return bool(events)


def _is_users(description: Path) -> bool:
    """Whether it is a keyboard or pointer, and not our own. Other virtual ones count: remappers type through them."""
    keys = 0
    for word in (description / "capabilities/key").read_text().split():
        keys = keys << 8 * struct.calcsize("l") | int(word, 16)
    return bool(keys & _TELLING_KEYS) and b"muscleinput" not in (description / "name").read_bytes().lower()


def open_activity() -> WaylandActivity:
    return WaylandActivity()
