"""Starts a program from a list of arguments, with no shell, and only if the user's settings allow it."""

import os
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from muscleinput.actions import Action, Phase
from muscleinput.config.settings import load_settings, settings_path
from muscleinput.errors import OutputError
from muscleinput.outputs.ledger import Ledger
from muscleinput.outputs.network.lane import Send, UnreachableError
from muscleinput.outputs.network.output import LaneOutput
from muscleinput.outputs.network.placeholders import fill_text

if TYPE_CHECKING:
    from muscleinput.profiles.schema import Profile

MAX_RUNNING = 16  # copies of one program
TURN_WAIT = 1.0  # seconds


def _locate(program: str) -> str:
    if not load_settings().allow_programs:
        raise OutputError(
            "Profiles may not run programs",
            f"If you trust all of yours, add the line 'allow_programs: true' to {settings_path()}.",
        )
    path = shutil.which(os.path.expanduser(program))  # noqa: PTH111 (Path would drop a leading ./)
    if path is None:
        raise OutputError(f"There is no program {program!r}", "Give its full path, and each argument on its own.")
    if sys.platform == "win32" and path.lower().endswith((".bat", ".cmd")):
        raise OutputError("Windows hands a batch file's arguments to a shell", "If you mean that, run [cmd, /c, FILE].")
    return path


class RunOutput(LaneOutput):
    """What it started is left running when it closes: that may be an editor with unsaved work."""

    kind = "run"
    interval = 0.1

    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self._reapers: dict[str, list[threading.Thread]] = {}
        self._exits: dict[str, int] = {}

    def target(self, value: Any) -> str:
        return value[0]

    def checker(self, value: Any) -> Callable[[], object]:
        return partial(_locate, value[0])

    def sender(self, action: Action) -> Send:
        program, *words = action.value
        return partial(self._start, program, [fill_text(word, action) for word in words], action.phase is Phase.UPDATE)

    def prepare(self, profile: "Profile") -> None:
        super().prepare(profile)
        self._exits.clear()

    def problems(self) -> dict[str, str]:
        failed = {program: status for program, status in self._exits.copy().items() if status}
        return {
            f"run {name}": f"{name!r} ended with status {code}" for name, code in failed.items()
        } | super().problems()

    def _start(self, program: str, arguments: list[str], is_value: bool) -> None:
        path = _locate(program)
        running = self._reapers[program] = [reaper for reaper in self._reapers.get(program, []) if reaper.is_alive()]
        if is_value and running:  # an older value must not finish after a newer one
            running[-1].join(TURN_WAIT)
            if running[-1].is_alive():
                raise UnreachableError(f"{program!r} is still running", "Follow a level with a program that ends soon.")
        if len(running) >= MAX_RUNNING:
            raise OutputError(f"{program!r} is already running {MAX_RUNNING} times", "Close some of them.")
        nowhere = subprocess.DEVNULL
        try:
            child = subprocess.Popen(
                [path, *arguments], stdin=nowhere, stdout=nowhere, stderr=nowhere, start_new_session=True
            )
        except OSError as error:
            raise OutputError(f"Cannot start {program!r}: {error.strerror}", "Check that it runs by hand.") from error
        running.append(threading.Thread(target=self._reap, args=(program, child), name="muscleinput-run", daemon=True))
        running[-1].start()

    def _reap(self, program: str, child: subprocess.Popen[bytes]) -> None:
        self._exits[program] = child.wait()
