"""Carries commands from any thread to the engine's."""

import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future

from muscleinput.errors import MuscleInputError


class Inbox:
    def __init__(self) -> None:
        self._waiting: deque[tuple[Callable[[], None], Future[None]]] = deque()
        self._closed = False
        self._closing = threading.Lock()

    def post(self, command: Callable[[], None]) -> Future[None]:
        """Never waits. The future ends once the command is carried out, or with the reason why it was not."""
        done: Future[None] = Future()
        done.set_running_or_notify_cancel()  # a view that stops waiting must not take back a pause
        with self._closing:
            if self._closed:
                done.set_exception(_too_late())
            else:
                self._waiting.append((command, done))
        return done

    def serve(self, after_each: Callable[[], None]) -> None:
        """Carry out what waits now. A refusal goes to its sender alone; a bug is raised here too."""
        for _ in range(len(self._waiting)):
            command, done = self._waiting.popleft()
            try:
                command()
                after_each()
            except MuscleInputError as refusal:
                done.set_exception(refusal)
            except Exception as error:
                done.set_exception(error)
                raise
            else:
                done.set_result(None)

    def close(self) -> None:
        with self._closing:
            self._closed = True
        while self._waiting:
            self._waiting.popleft()[1].set_exception(_too_late())


def _too_late() -> MuscleInputError:
    return MuscleInputError("The run has ended", "Start muscleinput again.")
