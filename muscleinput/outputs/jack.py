"""What RtMidi does not tell about JACK: whether the server runs, and whether a port is still connected.

Unwatched, notes for a stopped server vanish without an error, until RtMidi's queue is full and a send hangs.
"""

import ctypes
import time
from ctypes import c_char_p, c_int, c_void_p

_NO_START_SERVER = 1
_CONNECTION_TIMEOUT = 1.0  # seconds


class JackWatch:
    """An idle client with no ports."""

    def __init__(self, library: ctypes.CDLL, client: int) -> None:
        self._library = library
        self._client = c_void_p(client)
        # C's time() writes through its argument, which makes it a callback that sets a flag. One in Python
        # would wait for the interpreter's lock on JACK's thread, while a closing client waits for that thread.
        self._stopped_at = ctypes.c_int64(0)
        library.jack_on_shutdown(self._client, ctypes.CDLL(None).time, ctypes.byref(self._stopped_at))

    def server_stopped(self) -> bool:
        return self._stopped_at.value != 0

    def is_connected(self, port_name: str) -> bool:
        port = self._library.jack_port_by_name(self._client, port_name.encode())
        return port is not None and self._library.jack_port_connected(c_void_p(port)) > 0

    def wait_for_connection(self, port_name: str) -> None:
        """A new connection starts with the server's next period, and a note sent before that is lost."""
        deadline = time.monotonic() + _CONNECTION_TIMEOUT
        while not self.is_connected(port_name) and time.monotonic() < deadline:
            time.sleep(0.002)

    def close(self) -> None:
        self._library.jack_client_close(self._client)


def watch_jack(rtmidi_extension: str) -> JackWatch | None:
    """None if no server runs. Goes through RtMidi's binary to reach its libjack, which may be a bundled copy."""
    library = ctypes.CDLL(rtmidi_extension)
    library.jack_client_open.argtypes = [c_char_p, c_int, c_void_p]
    library.jack_client_open.restype = library.jack_port_by_name.restype = c_void_p
    ignore = ctypes.CDLL(None).getpid  # any C function without an effect keeps the log off the terminal
    library.jack_set_error_function(ignore)
    library.jack_set_info_function(ignore)
    client = library.jack_client_open(b"watch-muscleinput", _NO_START_SERVER, None)
    return JackWatch(library, client) if client else None
