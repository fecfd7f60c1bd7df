"""Hands actions to the outputs, so that one dead output takes neither the others nor the run with it."""

import threading
from collections.abc import Callable

from muscleinput.errors import OutputError
from muscleinput.outputs.base import Action
from muscleinput.outputs.router import Outputs
from muscleinput.profiles.schema import Profile


class Delivery:
    """Without `outputs` it sends nothing. `tell` hears of each problem once."""

    def __init__(self, outputs: Outputs | None, tell: Callable[[str], None]) -> None:
        self.problem: str | None = None
        self._outputs = outputs
        self._tell = tell
        self._told: set[str] = set()

    def prepare(self, profile: Profile) -> None:
        if self._outputs:
            self._outputs.prepare(profile.kinds, midi_port=profile.midi.port)

    def perform(self, action: Action) -> None:
        if self._outputs is None:
            return
        try:
            self._outputs.perform(action)
        except OutputError as error:
            self.problem = str(error)
            if self.problem not in self._told:
                self._told.add(self.problem)
                self._tell(self.problem)
        else:
            if self._told and not self._outputs.status():  # all is well again, so a relapse is news
                self._told.clear()
                self.problem = None

    def release_all(self) -> None:
        if self._outputs:
            self._outputs.release_all()

    def close(self, timeout: float) -> None:
        """Releases too. A frozen display or synthesiser could hang it, so it gets a thread that can be left behind."""
        if self._outputs:
            closing = threading.Thread(target=self._outputs.close, name="muscleinput-closing", daemon=True)
            closing.start()
            closing.join(timeout)
