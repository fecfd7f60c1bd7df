"""`click`: mouse buttons."""

from functools import partial

from muscleinput.desktop.injection import open_injector
from muscleinput.desktop.keys import BUTTONS
from muscleinput.errors import OutputError, did_you_mean
from muscleinput.outputs.base import Action, Phase
from muscleinput.outputs.ledger import Ledger, holder_of


class MouseOutput:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._injector = open_injector()

    def perform(self, action: Action) -> None:
        button, holder = action.value, holder_of(action)
        if button not in BUTTONS:
            raise OutputError(f"{button!r} is not a mouse button", did_you_mean(str(button), BUTTONS))
        if action.phase is not Phase.STOP:  # no restrike: it would drop what another finger drags
            down, up = partial(self._injector.button, button, True), partial(self._injector.button, button, False)
            self._ledger.hold(holder, ("mouse", button), down, up)
        if action.phase is not Phase.START:
            self._ledger.release(holder)

    def close(self) -> None:
        self._injector.close()
