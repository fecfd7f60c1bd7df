"""How long a run lasts: until its stream ends, or the user or the system says so."""

import signal
from queue import Empty, SimpleQueue
from typing import Any, Self

_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")


class Lifetime:
    """Inside `with`, a signal only wakes `wait`. So no signal, however often it comes, cuts a shutdown short."""

    def __init__(self) -> None:
        self._over: SimpleQueue[None] = SimpleQueue()  # unlike an Event, safe to use from a signal handler
        self._previous: dict[int, Any] = {}

    def __enter__(self) -> Self:
        for name in _SIGNALS:
            number = getattr(signal, name, None)
            under_nohup = number is not None and name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN
            if number is not None and not under_nohup:
                self._previous[number] = signal.signal(number, lambda *_: self.end())
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    def end(self) -> None:
        self._over.put(None)

    def wait(self, timeout: float = 0.25) -> bool:
        """Whether the run should end. Call it in a loop: Windows handles signals only between waits."""
        try:
            self._over.get(timeout=timeout)
        except Empty:
            return False
        return True
