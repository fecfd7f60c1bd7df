"""Wires the stages together, and is the only owner of running state.

A reader thread only reads. One engine thread decodes, maps and performs. Views listen by hooks and read `status()`.
"""

import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from types import TracebackType
from typing import Any, Self

from muscleinput.decoding.decoder import Decoder
from muscleinput.decoding.events import Frame
from muscleinput.decoding.model_file import Model
from muscleinput.delivery import Delivery
from muscleinput.errors import MuscleInputError
from muscleinput.outputs.base import Action, Phase
from muscleinput.outputs.router import Outputs
from muscleinput.profiles.mapper import Mapper
from muscleinput.profiles.schema import Profile
from muscleinput.sources.base import Chunk, Source, StreamInfo
from muscleinput.sources.health import Health
from muscleinput.sources.reader import Ended, Lost, Reader
from muscleinput.sources.watchdog import SILENCE
from muscleinput.status import State, Status

__all__ = ["Engine", "Hooks", "State", "Status"]

STOP_TIMEOUT = 2.0  # seconds that a shutdown waits for each thread


@dataclass
class Hooks:
    """Listeners, called on the engine thread after the outputs. They must be quick; one that raises ends the run."""

    opened: list[Callable[[StreamInfo], None]] = field(default_factory=list)  # not again after a reconnect
    frame: list[Callable[[Frame], None]] = field(default_factory=list)
    action: list[Callable[[Action], None]] = field(default_factory=list)
    problem: list[Callable[[str], None]] = field(default_factory=list)  # one that the run survives, or its end
    ended: list[Callable[[], None]] = field(default_factory=list)


class Engine:
    """One run, used as `with engine:` on the main thread. Without `outputs` it sends nothing, but calls its hooks.

    Leaving the block is the one shutdown, and raises the error that ended the run, if any did.
    """

    def __init__(self, source: Source, model: Model, profile: Profile, outputs: Outputs | None = None) -> None:
        self.hooks = Hooks()
        self._model = model
        self._profile = profile
        self._delivery = Delivery(outputs, self._tell)
        self._reader = Reader(source)
        self._decoder = Decoder(model)
        self._mapper = Mapper(profile)
        self._status = Status(State.SEARCHING, profile.name, tuple(model.names))
        self._link: tuple[StreamInfo, Health] | None = None
        self._link_problem: str | None = None
        self._heard: float | None = None  # when samples last came
        self._error: Exception | None = None
        self._stopping = False
        self._stop_lock = threading.Lock()
        self._thread = threading.Thread(target=self._run, name="muscleinput-engine", daemon=True)

    def __enter__(self) -> Self:
        try:
            self._delivery.prepare(self._profile)
            self._reader.start()
            self._thread.start()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self.stop()
        if error is None and self._error is not None:
            raise self._error

    def status(self) -> Status:
        return self._status

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the run has ended, after waiting up to `timeout` for that."""
        self._thread.join(timeout)
        return not self._thread.is_alive()

    def stop(self) -> None:
        """Release everything and let go of the source, within a bounded time. Safe to repeat, but not from a hook."""
        with self._stop_lock:
            if self._stopping:
                return
            self._stopping = True
            self._reader.stop()
            if self._thread.is_alive():
                self._thread.join(STOP_TIMEOUT)
            self._delivery.close(STOP_TIMEOUT)  # which releases, in case the engine thread is stuck
            self._reader.join(STOP_TIMEOUT)

    def _run(self) -> None:
        # Each step runs whatever became of those before it. The first error is the one to tell.
        for step in (self._consume, self._reader.stop, self._let_go, self._delivery.release_all):
            try:
                step()
            except Exception as error:
                self._error = self._error or error
        if self._error is None:
            self._update(state=State.STOPPED)
        else:
            known = isinstance(self._error, MuscleInputError)
            self._update(state=State.FAULT, problem=str(self._error) if known else repr(self._error))
        _call(self.hooks.ended)

    def _consume(self) -> None:
        while True:
            match self._reader.take(SILENCE):
                case Chunk() as chunk if self._link:
                    self._receive(chunk, *self._link)
                case StreamInfo() as info:
                    self._connect(info)
                case Lost(reason=reason):
                    self._search(reason)
                case Ended(error=error):
                    if error is not None:
                        raise error
                    return
                case None if self._link and self._link[0].paced and self._status.state is State.ACTIVE:
                    info = self._link[0]
                    # The reader tells of a supervised source, but the release must not wait for one that hangs.
                    self._search(None if info.supervised else f"No signal from {info.name}")

    def _connect(self, info: StreamInfo) -> None:
        self._model.check_fits(info.channels, info.rate, info.name)
        first, self._link = self._link is None, (info, Health(info))
        self._update(source=info.name, channels=info.channels, rate=info.rate)
        if first:
            _call(self.hooks.opened, info)
        else:
            self._search(None)
            self._update(reconnects=self._status.reconnects + 1)

    def _search(self, reason: str | None) -> None:
        self._let_go()
        self._link_problem = reason or self._link_problem
        self._update(state=State.SEARCHING, delivered_rate=0.0, motion=None, quality=())
        if reason:
            self._tell(f"{reason.rstrip('.')}. Waiting for it.")

    def _receive(self, chunk: Chunk, info: StreamInfo, health: Health) -> None:
        if len(chunk.samples) and self._status.state is not State.ACTIVE:
            self._resume(chunk, info)
        if chunk.lost and self._status.state is State.ACTIVE:  # else the resumption accounts for the time
            self._handle(self._decoder.skip(chunk.lost))
        if len(chunk.samples):
            self._heard = time.monotonic()
            self._handle(self._decoder.push(chunk.samples))
        news = health.add(chunk)  # after the actions, which must not wait for it
        self._update(
            lost=self._status.lost + chunk.lost,
            dropped=self._reader.dropped,
            delivered_rate=health.meter.delivered_rate,
            loss=health.meter.loss,
            battery=health.battery,
            motion=health.motion,
            quality=health.quality,
        )
        for text in news:
            self._tell(text)

    def _resume(self, chunk: Chunk, info: StreamInfo) -> None:
        """Move the clock over the time without a link, of which no device keeps count."""
        told, self._link_problem = self._link_problem, None
        self._update(state=State.ACTIVE)
        if self._heard is None:
            return
        away = round((time.monotonic() - self._heard) * info.rate) - chunk.lost - len(chunk.samples)
        if away > 0:
            self._handle(self._decoder.skip(away))
        self._let_go()
        if told:
            self._tell(f"The signal from {info.name} is back.")

    def _handle(self, frames: Iterable[Frame]) -> None:
        for frame in frames:
            self._perform(self._mapper.push(frame))
            pressed = self._status.pressed
            for event in frame.events:
                others = tuple(name for name in pressed if name != event.name)
                pressed = (*others, event.name) if event.pressed else others
            self._update(time=frame.time, pressed=pressed, force=frame.force, forces=frame.forces)
            _call(self.hooks.frame, frame)

    def _perform(self, actions: list[Action]) -> None:
        if self._stopping:  # a thread that was stuck must not press anything after the shutdown
            actions = [action for action in actions if action.phase is Phase.STOP]
        for action in actions:
            self._delivery.perform(action)
        for action in actions:
            self._update(actions=self._status.actions + 1)
            _call(self.hooks.action, action)

    def _let_go(self) -> None:
        self._handle(self._decoder.interrupt())
        self._perform(self._mapper.release_all(self._decoder.time))
        self._update(pressed=(), force=0.0, forces=dict.fromkeys(self._status.names, 0.0))

    def _tell(self, text: str) -> None:
        _call(self.hooks.problem, text)

    def _update(self, **changes: Any) -> None:
        """Only the engine thread writes, and it swaps the whole snapshot, so readers need no lock."""
        changes.setdefault("problem", self._link_problem or self._delivery.problem)
        self._status = replace(self._status, **changes)


def _call(listeners: Iterable[Callable[..., None]], *arguments: Any) -> None:
    for listener in listeners:
        listener(*arguments)
