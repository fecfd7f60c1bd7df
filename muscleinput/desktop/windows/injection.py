"""Injection on Windows. pynput adds the scan code and the extended flag to each virtual key."""

import ctypes
from ctypes import c_short, c_ulong, c_void_p, c_wchar
from functools import partial
from typing import Any

from muscleinput.common import plugins
from muscleinput.desktop.injection import Injector
from muscleinput.desktop.pynput_injector import PynputInjector

_MODIFIER_BITS = {"shift": 0x100, "ctrl": 0x200, "alt": 0x400}  # Ctrl with Alt is AltGr
_KNOWN_BITS = 0x7FF
_BUTTON_KEYS = {"left": 1, "right": 2, "middle": 4}


def open_injector() -> Injector:
    pynput = plugins.require("pynput", package="pynput", feature="Sending keys and clicks")
    user32 = ctypes.WinDLL("user32")  # type: ignore[attr-defined]  # our own, so these types disturb nobody
    user32.GetForegroundWindow.restype = c_void_p
    user32.GetWindowThreadProcessId.argtypes = [c_void_p, c_void_p]
    user32.GetWindowThreadProcessId.restype = c_ulong
    user32.GetKeyboardLayout.argtypes = [c_ulong]
    user32.GetKeyboardLayout.restype = c_void_p
    user32.VkKeyScanExW.argtypes = [c_wchar, c_void_p]
    user32.VkKeyScanExW.restype = c_short
    user32.GetAsyncKeyState.restype = c_short
    return WindowsInjector(pynput, user32)


class WindowsInjector(PynputInjector):
    def __init__(self, pynput: Any, user32: Any) -> None:
        super().__init__(pynput, partial(find_character, user32), check_allowed=lambda: None)
        self._user32 = user32

    def release_leftover_button(self, button: str) -> None:
        """Only if it is still down: a right button that comes up opens a menu, pressed or not."""
        if self._user32.GetAsyncKeyState(_BUTTON_KEYS[button]) < 0:
            self.button(button, False)


def find_character(user32: Any, character: str, command: bool) -> tuple[list[str], int] | None:
    """Looks in the focused window's layout, since each window can have its own."""
    layout = user32.GetKeyboardLayout(user32.GetWindowThreadProcessId(user32.GetForegroundWindow(), None))
    found = user32.VkKeyScanExW(character, layout) if ord(character) <= 0xFFFF else -1
    if 0 <= found <= _KNOWN_BITS:
        return [name for name, bit in _MODIFIER_BITS.items() if found & bit], found & 0xFF
    if command and "a" <= character <= "z":  # a Cyrillic or Greek layout keeps the Latin virtual keys
        return [], ord(character.upper())
    return None
