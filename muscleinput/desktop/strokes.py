"""Which physical keys are down for which named key."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

Code = TypeVar("Code")

_COMMAND_MODIFIERS = {"ctrl", "alt", "super"}


class Strokes(Generic[Code]):
    """Keys may share a Shift. A key comes up by the codes it went down with, even if the layout has changed."""

    def __init__(self, send: Callable[[Code, bool], None]) -> None:
        self._send = send
        self._codes: dict[str, list[Code]] = {}

    def is_command(self, keys: Sequence[str] = ()) -> bool:
        """Whether a letter pressed with these keys would give a command, not a character."""
        return not _COMMAND_MODIFIERS.isdisjoint([*self._codes, *keys])

    def down(self, key: str, codes: Sequence[Code]) -> None:
        pressed = self._codes.setdefault(key, [])
        try:
            for code in codes:
                if not self._in_use(code):
                    self._send(code, True)
                pressed.append(code)
        except BaseException:
            self.up(key)
            raise

    def up(self, key: str) -> None:
        for code in reversed(self._codes.pop(key, [])):
            if not self._in_use(code):
                self._send(code, False)

    def _in_use(self, code: Code) -> bool:
        return any(code in codes for codes in self._codes.values())
