"""Injection by XTEST, through pynput's python-xlib.

pynput itself sends characters by XSendEvent, which xterm and others ignore, and knows nothing of shift levels.
"""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, redirect_stdout, suppress
from functools import partial
from io import StringIO

import Xlib.threaded  # noqa: F401 (makes connections safe to share between threads)
from Xlib import X
from Xlib.display import Display
from Xlib.error import ConnectionClosedError, DisplayError

from muscleinput.desktop.injection import Injector
from muscleinput.desktop.keycodes import CAPS_LOCK, keycodes_for
from muscleinput.desktop.strokes import Strokes
from muscleinput.desktop.x11.keysyms import keysyms_for
from muscleinput.desktop.x11.layout import GROUPS
from muscleinput.desktop.x11.xkb import Xkb
from muscleinput.errors import OutputError

_BUTTONS = {"left": 1, "middle": 2, "right": 3}
_WHEEL_UP, _WHEEL_DOWN, _WHEEL_LEFT, _WHEEL_RIGHT = 4, 5, 6, 7


def open_injector() -> Injector:
    remedy = "Start muscleinput from your desktop session, or use --dry-run to see actions without sending them."
    if not os.environ.get("DISPLAY"):
        raise OutputError("Keys and clicks need a display, and DISPLAY is not set", remedy)
    try:
        with redirect_stdout(StringIO()):  # python-xlib prints a warning about an empty .Xauthority
            display = Display()
    except (DisplayError, ConnectionClosedError, OSError, OverflowError) as error:
        raise OutputError(f"The display {os.environ['DISPLAY']!r} cannot be reached", remedy) from error
    for extension in ("XTEST", "XKEYBOARD"):
        if display.query_extension(extension) is None:
            display.close()
            raise OutputError(f"The X server lacks the {extension} extension", "Turn it on in the server's settings.")
    return X11Injector(display)


class X11Injector(Injector):
    def __init__(self, display: Display) -> None:
        self._display = display
        self._xkb = Xkb(display)
        self._strokes: Strokes[int] = Strokes(self._send_key)
        self._checked: dict[str, list[int]] = {}  # spares a press from asking the server all over again
        with _connection():
            self._xkb.layout()  # reading it takes milliseconds, which the first key must not wait for

    def check_keys(self, keys: Sequence[str]) -> None:
        self._checked = dict(zip(keys, self._keycodes(keys, command=self._strokes.is_command(keys)), strict=True))

    def key_down(self, key: str) -> None:
        keycodes = self._checked.pop(key, None) or self._keycodes([key], command=self._strokes.is_command())[0]
        self._strokes.down(key, keycodes)

    def key_up(self, key: str) -> None:
        self._strokes.up(key)

    def release_leftover_key(self, key: str) -> None:
        for keycode in reversed(self._keycodes([key], command=True)[0]):
            self._send_key(keycode, False)

    def check_text(self, text: str) -> None:
        self._keycodes(list(dict.fromkeys(text)), locks=CAPS_LOCK)

    def text(self, text: str) -> None:
        for keycodes in self._keycodes(text, locks=CAPS_LOCK):
            self._strokes.down("text", keycodes)
            self._strokes.up("text")

    def button(self, button: str, down: bool) -> None:
        self._send(X.ButtonPress if down else X.ButtonRelease, _BUTTONS[button])

    def scroll(self, right: int, up: int) -> None:
        for wheel, notches in ((_WHEEL_UP, up), (_WHEEL_DOWN, -up), (_WHEEL_RIGHT, right), (_WHEEL_LEFT, -right)):
            for _ in range(notches):
                self._send(X.ButtonPress, wheel)
                self._send(X.ButtonRelease, wheel)

    def move(self, right: int, down: int) -> None:
        self._send(X.MotionNotify, detail=1, x=right, y=down)  # detail 1: relative

    def close(self) -> None:
        with suppress(ConnectionClosedError, OSError):
            self._display.close()

    def _keycodes(self, keys: Sequence[str], *, command: bool = False, locks: int = 0) -> list[list[int]]:
        """For each key, the keycodes to press in order. `locks` are those to make up for, if they are on."""
        with _connection():
            layout = self._xkb.layout()
            state = self._display.screen().root.query_pointer().mask
        active = state >> 13 & 3
        # While a Cyrillic layout is active, programs take Ctrl+C from the C key of the user's Latin one.
        groups = [active, *GROUPS] if command else [active]
        find = partial(layout.find, locked=state & locks)
        return [keycodes_for(key, keysyms_for, find, groups) for key in keys]

    def _send_key(self, keycode: int, down: bool) -> None:
        self._send(X.KeyPress if down else X.KeyRelease, keycode)

    def _send(self, event: int, detail: int, x: int = 0, y: int = 0) -> None:
        with _connection():
            self._display.xtest_fake_input(event, detail, x=x, y=y)
            self._display.sync()
            while self._display.pending_events():  # notices of layout changes would pile up
                self._display.next_event()


@contextmanager
def _connection() -> Iterator[None]:
    try:
        yield
    except (ConnectionClosedError, OSError) as error:
        raise OutputError("The connection to the display was lost", "Start muscleinput again.") from error
