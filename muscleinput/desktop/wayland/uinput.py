"""Injection by uinput, which knows only the places of keys. The compositor's keymap says what they give."""

from collections.abc import Sequence

from muscleinput.desktop.injection import Injector, Pace
from muscleinput.desktop.keycodes import keycodes_for
from muscleinput.desktop.strokes import Strokes
from muscleinput.desktop.wayland import uinput_device as codes
from muscleinput.desktop.wayland.keymap import PLAIN, compile_keymap, current_keymap, keysyms_for
from muscleinput.errors import OutputError

_XKB_OFFSET = 8  # from the kernel's key codes to XKB's


class UinputInjector(Injector):
    # The kernel keeps few unread events, and libinput takes a button that changes within 25 ms for a bouncing one.
    pace = Pace(burst=4, click_gap=0.04)

    def __init__(self, device: codes.VirtualDevice) -> None:
        self._device = device
        self._strokes: Strokes[int] = Strokes(self._send_key)

    def check_keys(self, keys: Sequence[str]) -> None:
        self._keycodes(keys, command=self._strokes.is_command(keys))

    def key_down(self, key: str) -> None:
        self._strokes.down(key, self._keycodes([key], command=self._strokes.is_command())[0])

    def key_up(self, key: str) -> None:
        self._strokes.up(key)

    def check_text(self, text: str) -> None:
        self._keycodes(list(dict.fromkeys(text)))

    def text(self, text: str) -> None:
        for keycodes in self._keycodes(text):
            self._strokes.down("text", keycodes)
            self._strokes.up("text")

    def button(self, button: str, down: bool) -> None:
        self._device.emit(codes.EV_KEY, {codes.BUTTON_CODES[button]: down})

    def scroll(self, right: int, up: int) -> None:
        self._device.emit(codes.EV_REL, {codes.REL_HWHEEL: right, codes.REL_WHEEL: up})

    def move(self, right: int, down: int) -> None:
        self._device.emit(codes.EV_REL, {codes.REL_X: right, codes.REL_Y: down})

    def close(self) -> None:
        self._device.close()

    def _keycodes(self, keys: Sequence[str], *, command: bool = False) -> list[list[int]]:
        """In the first layout: only the focused window is told which one is active."""
        keymap = current_keymap()
        if keymap is None and any(len(key) == 1 for key in keys):
            raise OutputError(
                "The compositor tells no keyboard layout, so characters would come out wrong",
                "Start muscleinput from your desktop session.",
            )
        keymap = keymap or compile_keymap(PLAIN)
        groups = range(len(keymap.layouts) if command else 1)
        return [keycodes_for(key, keysyms_for, keymap.find, groups) for key in keys]

    def _send_key(self, keycode: int, down: bool) -> None:
        self._device.emit(codes.EV_KEY, {keycode - _XKB_OFFSET: down})
