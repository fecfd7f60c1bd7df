"""`click`, `drag`, `scroll` and `move`."""

from collections.abc import Hashable, Iterable
from functools import partial

from muscleinput.actions import Action, Phase, level_of
from muscleinput.desktop.keys import BUTTONS
from muscleinput.errors import OutputError, did_you_mean
from muscleinput.outputs.glide import Glide
from muscleinput.outputs.injection import Job, leave_injector, share_injector
from muscleinput.outputs.ledger import HoldId, Ledger, holder_of

DIRECTIONS = {"up": (0, -1), "down": (0, 1), "left": (-1, 0), "right": (1, 0)}
TOP_SPEED = {"scroll": 30.0, "move": 1000.0}  # notches and pixels a second, at level 1
LONGEST_STEP = 20  # pixels that a tap moves the pointer, at level 1
DEFAULT_LEVEL = 0.5


class MouseOutput:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._shared = share_injector(ledger)
        self._injector = self._shared.injector
        self._glides = {
            "scroll": Glide(ledger, "scroll", self._scroll, self._shared.report),
            "move": Glide(ledger, "move", self._injector.move, self._shared.report),
        }

    def perform(self, action: Action) -> None:
        if action.kind in self._glides:
            _check(action.value, DIRECTIONS, "a direction")
            if action.phase is Phase.ONCE:
                self._shared.run(self._step(action))
            else:
                self._glide(action)
        elif action.phase is not Phase.UPDATE:
            _check(action.value, BUTTONS, "a mouse button")
            self._shared.run(self._click(action), releases=action.phase is Phase.STOP)

    def undo(self, hold_id: HoldId) -> None:
        self._injector.release_leftover_button(str(hold_id[1]))

    def problems(self) -> dict[str, str]:
        return self._shared.problems()

    def close(self) -> None:
        leave_injector(self._ledger)

    def _click(self, action: Action) -> Job:
        holder, gap = holder_of(action), self._injector.pace.click_gap
        if action.phase is Phase.STOP:
            self._ledger.release(holder)
            return
        with self._injector.click_series():
            if action.options.get("count", 1) == 2:
                first = object()
                for change in (partial(self._press, first, action.value), partial(self._ledger.release, first)):
                    change()
                    if gap:
                        yield gap
            self._press(holder, action.value)
            if action.phase is Phase.ONCE:
                self._ledger.release(holder)

    def _press(self, holder: Hashable, button: str) -> None:
        """No restrike: it would drop what another finger drags."""
        down, up = partial(self._injector.button, button, True), partial(self._injector.button, button, False)
        self._ledger.hold(holder, ("mouse", button), down, up)

    def _step(self, action: Action) -> Job:
        right, down = DIRECTIONS[action.value]
        if action.kind == "scroll":
            self._scroll(right, down)
        else:
            pixels = max(1, round(LONGEST_STEP * level_of(action, DEFAULT_LEVEL)))
            self._injector.move(right * pixels, down * pixels)
        yield from ()

    def _glide(self, action: Action) -> None:
        """An UPDATE starts it too, since a binding that follows a value has no START."""
        speed = 0.0 if action.phase is Phase.STOP else TOP_SPEED[action.kind] * level_of(action, DEFAULT_LEVEL)
        right, down = DIRECTIONS[action.value]
        if speed:
            self._shared.forget_failure()
            self._glides[action.kind].set_speed(holder_of(action), right * speed, down * speed)
        else:
            self._ledger.release(holder_of(action))

    def _scroll(self, right: int, down: int) -> None:
        self._injector.scroll(right, -down)


def _check(value: str, choices: Iterable[str], what: str) -> None:
    if value not in choices:
        raise OutputError(f"{value!r} is not {what}", did_you_mean(str(value), choices))
