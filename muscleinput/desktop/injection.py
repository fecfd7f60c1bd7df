"""Sending keys and pointer events, whatever the system."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Protocol

from muscleinput.errors import OutputError


class Injector(Protocol):
    """Keys and buttons have the names in `keys`, with `primary` resolved. What cannot be sent raises OutputError."""

    def check_keys(self, keys: Sequence[str]) -> None:
        """Raise unless these keys can be pressed together now. Sends nothing."""

    def key_down(self, key: str) -> None:
        """Press the key, along with the Shift or AltGr that the layout needs for it."""

    def key_up(self, key: str) -> None: ...

    def text(self, text: str) -> None: ...

    def button(self, button: str, down: bool) -> None: ...

    def scroll(self, right: int, up: int) -> None:
        """In notches of the wheel."""

    def move(self, right: int, down: int) -> None:
        """In pixels, from where the pointer is."""

    def close(self) -> None: ...


def open_injector() -> Injector:
    """Call it on the main thread, which macOS requires. A system's libraries are imported only here."""
    system = {"win32": "windows", "darwin": "macos"}.get(sys.platform, "x11")
    if system == "x11" and (os.environ.get("WAYLAND_DISPLAY") or os.environ.get("XDG_SESSION_TYPE") == "wayland"):
        raise OutputError(  # through XWayland, keys would reach some windows and silently miss the rest
            "Keys and clicks cannot be sent in a Wayland session",
            "Choose an X11 (Xorg) session on the login screen. MIDI and --dry-run work in any session.",
        )
    return import_module(f"muscleinput.desktop.{system}.injection").open_injector()


def missing_key(key: str) -> OutputError:
    return OutputError(f"The keyboard layout has no key for {key!r}", "Choose another key, or switch the layout.")
