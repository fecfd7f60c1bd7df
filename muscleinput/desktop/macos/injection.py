"""Injection on macOS."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from muscleinput.common import plugins
from muscleinput.desktop.injection import Injector
from muscleinput.desktop.pynput_injector import PynputInjector
from muscleinput.errors import OutputError

_FEATURE = "Sending keys and clicks"
_MAIN_KEYS = (*range(51), 93, 94)  # without the keypad, whose + and digits are other keys to a shortcut
_COMMAND, _SHIFT, _OPTION = 1, 2, 8  # as UCKeyTranslate takes them
_LEVELS = {0: [], _SHIFT: ["shift"], _OPTION: ["alt"], _SHIFT | _OPTION: ["shift", "alt"]}


def open_injector() -> Injector:
    pynput = plugins.require("pynput", package="pynput", feature=_FEATURE)
    carbon = plugins.require("pynput._util.darwin", package="pynput", feature=_FEATURE)
    services = plugins.require("HIServices", package="pyobjc-framework-ApplicationServices", feature=_FEATURE)
    check_trust(services)
    with carbon.keycode_context() as context:  # now, because reading the layout on another thread crashes
        layout = Layout(partial(carbon.keycode_to_string, context))
    return PynputInjector(pynput, layout.find_character, partial(check_trust, services))


def check_trust(services: Any) -> None:
    """macOS drops an untrusted program's events without a word, and can withdraw its trust at any time."""
    if not services.AXIsProcessTrusted():
        raise OutputError(
            "macOS does not allow muscleinput to send keys and clicks",
            "In System Settings > Privacy & Security > Accessibility, turn on the terminal that started it, "
            f"or else {sys.executable}. If it is on already, remove it from the list and add it again.",
        )


class Layout:
    def __init__(self, translate: Callable[[int, int], str]) -> None:
        """`translate` gives the text of a key code under a state of the modifiers."""
        self._typed: dict[str, tuple[list[str], int]] = {}
        for state, modifiers in _LEVELS.items():
            for keycode in _MAIN_KEYS:
                self._typed.setdefault(translate(keycode, state), (modifiers, keycode))
        # With Command down, Cyrillic layouts and "Dvorak - QWERTY" have other letters.
        self._commands = {translate(keycode, _COMMAND): keycode for keycode in reversed(_MAIN_KEYS)}

    def find_character(self, character: str, command: bool) -> tuple[list[str], int] | None:
        if command and character in self._commands:
            return [], self._commands[character]
        return self._typed.get(character)
