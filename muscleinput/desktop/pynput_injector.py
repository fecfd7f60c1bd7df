"""What Windows and macOS share: pynput sends the events, and each system says which key gives a character."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any

from muscleinput.desktop.activity import own_input
from muscleinput.desktop.injection import Injector, missing_key
from muscleinput.desktop.strokes import Strokes

# From a character, and whether it is part of a command, to the modifiers' names and the virtual key code.
FindCharacter = Callable[[str, bool], tuple[list[str], int] | None]

_PYNPUT_NAMES = {
    "altgr": "alt_r",  # on Windows, pynput's alt_gr lacks the extended flag that tells it from Alt
    "super": "cmd",
    "escape": "esc",
    "play_pause": "media_play_pause",
    "next_track": "media_next",
    "previous_track": "media_previous",
    "volume_up": "media_volume_up",
    "volume_down": "media_volume_down",
    "mute": "media_volume_mute",
}


class PynputInjector(Injector):
    """Characters go as virtual keys: given a character, pynput may send text, which no shortcut responds to."""

    def __init__(self, pynput: Any, find_character: FindCharacter, check_allowed: Callable[[], None]) -> None:
        self._pynput = pynput
        self._find_character = find_character
        self._check_allowed = check_allowed
        self._keyboard = pynput.keyboard.Controller()
        self._mouse = pynput.mouse.Controller()
        self._strokes: Strokes[Any] = Strokes(self._touch)

    def check_keys(self, keys: Sequence[str]) -> None:
        self._check_allowed()
        for key in keys:
            self._codes(key, self._strokes.is_command(keys))

    def key_down(self, key: str) -> None:
        self._strokes.down(key, self._codes(key, self._strokes.is_command()))

    def key_up(self, key: str) -> None:
        self._strokes.up(key)

    def release_leftover_key(self, key: str) -> None:
        for code in reversed(self._codes(key, command=True)):
            self._touch(code, False)

    def click_series(self) -> AbstractContextManager[object]:
        """macOS wants each click numbered, which pynput's controller does while it is entered."""
        return self._mouse

    def check_text(self, text: str) -> None:
        self._check_allowed()

    def text(self, text: str) -> None:
        self._check_allowed()
        for character in text:
            own_input.note()
            self._keyboard.type(character)

    def button(self, button: str, down: bool) -> None:
        own_input.note()
        if down:
            self._check_allowed()
            self._mouse.press(self._pynput.mouse.Button[button])
        else:
            self._mouse.release(self._pynput.mouse.Button[button])

    def scroll(self, right: int, up: int) -> None:
        self._check_allowed()
        own_input.note()
        self._mouse.scroll(right, up)

    def move(self, right: int, down: int) -> None:
        self._check_allowed()
        own_input.note()
        self._mouse.move(right, down)

    def close(self) -> None:
        """pynput's controllers keep nothing open on these systems."""

    def _touch(self, code: Any, down: bool) -> None:
        own_input.note()
        self._keyboard.touch(code, down)

    def _codes(self, key: str, command: bool) -> list[Any]:
        keyboard = self._pynput.keyboard
        if len(key) > 1:
            if (code := getattr(keyboard.Key, _PYNPUT_NAMES.get(key, key), None)) is not None:
                return [code]
        elif found := self._find_character(key, command):
            modifiers, virtual_key = found
            return [*(self._codes(name, command)[0] for name in modifiers), keyboard.KeyCode.from_vk(virtual_key)]
        raise missing_key(key)
