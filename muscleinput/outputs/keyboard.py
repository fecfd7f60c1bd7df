"""`keys`: shortcuts."""

from functools import partial

from muscleinput.desktop.injection import open_injector
from muscleinput.desktop.keys import MODIFIERS, parse_shortcut, resolve_primary
from muscleinput.outputs.base import Action, Phase
from muscleinput.outputs.ledger import Ledger, holder_of


class KeyboardOutput:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._injector = open_injector()

    def perform(self, action: Action) -> None:
        holder = holder_of(action)
        if action.phase is Phase.STOP:
            self._ledger.release(holder)
            return
        keys = resolve_primary(parse_shortcut(action.value))
        keep = False
        with self._ledger.lock:
            self._injector.check_keys(keys)  # half a shortcut acts too: Alt alone opens a menu
            try:
                for key in keys:
                    down, up = partial(self._injector.key_down, key), partial(self._injector.key_up, key)
                    self._ledger.hold(holder, ("keyboard", key), down, up, restrike=key not in MODIFIERS)
                keep = action.phase is Phase.START
            finally:
                if not keep:
                    self._ledger.release(holder)

    def close(self) -> None:
        self._injector.close()
