"""`keys` and `text`."""

import threading
import unicodedata
from collections.abc import Hashable
from functools import partial

from muscleinput.desktop.keys import MODIFIERS, parse_shortcut, resolve_primary
from muscleinput.errors import OutputError
from muscleinput.outputs.base import Action, Phase
from muscleinput.outputs.ledger import Ledger, Thing, holder_of
from muscleinput.outputs.seat import leave_seat, take_seat
from muscleinput.outputs.sequencer import Job

BURST_PAUSE = 0.005  # seconds between bursts of text, in which other outputs get their turn


class KeyboardOutput:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._seat = take_seat(ledger)
        self._injector = self._seat.injector

    def perform(self, action: Action) -> None:
        if action.phase is Phase.UPDATE:
            return
        if action.kind == "keys":
            self._seat.run(self._shortcut(action), releases=action.phase is Phase.STOP)
        elif action.phase is not Phase.STOP:
            self._seat.run(self._type(action.value))

    def undo(self, thing: Thing) -> None:
        self._injector.release_leftover_key(str(thing[1]))

    def problems(self) -> dict[str, str]:
        return self._seat.problems()

    def close(self) -> None:
        leave_seat(self._ledger)

    def _type(self, text: str) -> Job:
        text = unicodedata.normalize("NFC", text).replace("\r\n", "\n")
        self._injector.check_text(text)
        burst = self._injector.pace.burst
        for start in range(0, len(text), burst):
            if start:
                yield BURST_PAUSE
            self._injector.text(text[start : start + burst])

    def _shortcut(self, action: Action) -> Job:
        holder = holder_of(action)
        if action.phase is Phase.STOP:
            self._ledger.release(holder)
            return
        keys = resolve_primary(parse_shortcut(action.value))
        self._press(holder, keys)
        if action.phase is Phase.START:
            return
        duration = action.options.get("duration")
        if duration and set(keys).isdisjoint(MODIFIERS):
            timer = threading.Timer(duration, self._end_press, [holder])
            timer.daemon = True
            timer.start()
            return
        if duration:
            yield duration  # later keys wait, or these modifiers would change their meaning
        self._ledger.release(holder)

    def _press(self, holder: Hashable, keys: tuple[str, ...]) -> None:
        self._injector.check_keys(keys)  # half a shortcut acts too: Alt alone opens a menu
        try:
            for key in keys:
                down, up = partial(self._injector.key_down, key), partial(self._injector.key_up, key)
                self._ledger.hold(holder, ("keyboard", key), down, up, restrike=key not in MODIFIERS)
        except BaseException:
            self._ledger.release(holder)
            raise

    def _end_press(self, holder: Hashable) -> None:
        try:
            self._ledger.release(holder)
        except OutputError as error:
            self._seat.report(error)
