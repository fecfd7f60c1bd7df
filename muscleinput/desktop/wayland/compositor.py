"""Just enough of the Wayland protocol to ask the compositor for its keymap, which needs no window."""

import os
import socket
import struct
from collections.abc import Iterator
from itertools import count
from pathlib import Path

TIMEOUT = 0.5  # seconds
_HEADER = struct.Struct("=II")  # the object; the size and the opcode
_DISPLAY = 1
_SYNC, _GET_REGISTRY, _BIND, _GET_KEYBOARD = 0, 1, 0, 1
_HAS_KEYBOARD = 2
_XKB_TEXT = 1
_SEAT = struct.pack("=I", 8) + b"wl_seat\0"


def read_keymap() -> bytes | None:
    """The keymap as XKB text, or None if the compositor does not answer or has no keyboard."""
    path = Path(os.environ.get("XDG_RUNTIME_DIR", "/"), os.environ.get("WAYLAND_DISPLAY") or "wayland-0")
    descriptors: list[int] = []
    try:
        with socket.socket(socket.AF_UNIX) as link:
            link.settimeout(TIMEOUT)
            link.connect(str(path))
            return _ask_for_keymap(_Connection(link, descriptors))
    except (OSError, struct.error):
        return None
    finally:
        for descriptor in descriptors:
            os.close(descriptor)


class _Connection:
    def __init__(self, link: socket.socket, descriptors: list[int]) -> None:
        self.descriptors = descriptors
        self._link = link
        self._ids = count(_DISPLAY + 1)
        self._buffer = b""

    def create(self, parent: int, opcode: int, arguments: bytes = b"") -> int:
        """Send a request whose last argument is a new object."""
        new = next(self._ids)
        body = arguments + struct.pack("=I", new)
        self._link.sendall(_HEADER.pack(parent, (_HEADER.size + len(body)) << 16 | opcode) + body)
        return new

    def announcements(self, sender: int) -> list[bytes]:
        """The bodies of a new object's events with opcode 0: globals, capabilities or keymaps."""
        done = self.create(_DISPLAY, _SYNC)
        return [body for source, opcode, body in self._events(done) if (source, opcode) == (sender, 0)]

    def _events(self, last: int) -> Iterator[tuple[int, int, bytes]]:
        while True:
            source, word = _HEADER.unpack(self._read(_HEADER.size))
            body = self._read(max(0, (word >> 16) - _HEADER.size))
            if source == last:
                return
            yield source, word & 0xFFFF, body

    def _read(self, size: int) -> bytes:
        while len(self._buffer) < size:
            data, descriptors, _, _ = socket.recv_fds(self._link, 4096, 8)
            self.descriptors += descriptors
            if not data:
                raise ConnectionResetError
            self._buffer += data
        data, self._buffer = self._buffer[:size], self._buffer[size:]
        return data


def _ask_for_keymap(connection: _Connection) -> bytes | None:
    registry = connection.create(_DISPLAY, _GET_REGISTRY)
    names = [body[:4] for body in connection.announcements(registry) if body[4:].startswith(_SEAT)]
    if not names:
        return None
    seat = connection.create(registry, _BIND, names[0] + _SEAT + struct.pack("=I", 1))
    if not any(struct.unpack("=I", body)[0] & _HAS_KEYBOARD for body in connection.announcements(seat)):
        return None
    keymaps = connection.announcements(connection.create(seat, _GET_KEYBOARD))
    if not (keymaps and connection.descriptors):
        return None
    kind, size = struct.unpack("=II", keymaps[-1])
    return os.pread(connection.descriptors[-1], size, 0).rstrip(b"\0") if kind == _XKB_TEXT else None
