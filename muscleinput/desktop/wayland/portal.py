"""Injection by the RemoteDesktop portal. It takes keysyms, and the desktop finds their keys in the active layout."""

from collections.abc import Sequence

from muscleinput.desktop.injection import Injector, Pace, missing_key
from muscleinput.desktop.strokes import Strokes
from muscleinput.desktop.wayland.keymap import current_keymap, keysyms_for
from muscleinput.desktop.wayland.portal_session import PortalSession
from muscleinput.desktop.wayland.uinput_device import BUTTON_CODES

_VERTICAL, _HORIZONTAL = 0, 1


class PortalInjector(Injector):
    pace = Pace(burst=4)

    def __init__(self) -> None:
        self._session = PortalSession()
        self._strokes: Strokes[int] = Strokes(self._send_key)

    def check_keys(self, keys: Sequence[str]) -> None:
        self._session.check()
        self._keysyms(keys)

    def key_down(self, key: str) -> None:
        self._strokes.down(key, self._keysyms([key]))

    def key_up(self, key: str) -> None:
        self._strokes.up(key)

    def check_text(self, text: str) -> None:
        self.check_keys(list(dict.fromkeys(text)))

    def text(self, text: str) -> None:
        for keysym in self._keysyms(text):
            self._strokes.down("text", [keysym])
            self._strokes.up("text")

    def button(self, button: str, down: bool) -> None:
        if down:
            self._session.check()
        self._session.notify("NotifyPointerButton", "iu", BUTTON_CODES[button], int(down))

    def scroll(self, right: int, up: int) -> None:
        self._session.check()
        for axis, steps in ((_VERTICAL, -up), (_HORIZONTAL, right)):
            if steps:
                self._session.notify("NotifyPointerAxisDiscrete", "ui", axis, steps)

    def move(self, right: int, down: int) -> None:
        self._session.check()
        self._session.notify("NotifyPointerMotion", "dd", float(right), float(down))

    def problem(self) -> str | None:
        return self._session.problem()

    def close(self) -> None:
        self._session.close()

    def _keysyms(self, keys: Sequence[str]) -> list[int]:
        """A desktop may drop a keysym that its layouts lack, without a word, so they are looked at first."""
        keymap = current_keymap()
        chosen = []
        for key in keys:
            keysyms = keysyms_for(key)
            if keymap:
                groups = range(len(keymap.layouts))
                keysyms = [keysym for keysym in keysyms if any(keymap.find(keysym, group) for group in groups)]
            if not keysyms:
                raise missing_key(key)
            chosen.append(keysyms[0])
        return chosen

    def _send_key(self, keysym: int, down: bool) -> None:
        if down:
            self._session.check()
        self._session.notify("NotifyKeyboardKeysym", "iu", keysym, int(down))
