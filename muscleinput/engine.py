"""Wires the stages together, and is the only owner of running state.

A reader thread only reads. One engine thread decodes, maps and performs. Views listen by hooks and read `status()`.
"""

import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from enum import StrEnum
from types import TracebackType
from typing import Any, Self

from muscleinput.decoding.decoder import Decoder
from muscleinput.decoding.events import Frame
from muscleinput.decoding.model_file import Model
from muscleinput.errors import MuscleInputError, OutputError
from muscleinput.outputs.base import Action, Phase
from muscleinput.outputs.router import Outputs
from muscleinput.profiles.mapper import Mapper
from muscleinput.profiles.schema import Profile
from muscleinput.sources.base import Chunk, Source, StreamInfo
from muscleinput.sources.reader import Ended, Reader

SILENCE = 1.0  # seconds with no samples, after which nothing stays held
STOP_TIMEOUT = 2.0  # seconds that a shutdown waits for each thread


class State(StrEnum):
    SEARCHING = "searching"  # no samples yet, or none for a while
    ACTIVE = "active"
    STOPPED = "stopped"
    FAULT = "fault"


@dataclass(frozen=True)
class Status:
    """A snapshot, as plain data. `GET /api/status` serves these fields under these names."""

    state: State
    profile: str
    names: tuple[str, ...]  # the model's fingers and gestures
    source: str | None = None
    channels: int | None = None
    rate: float | None = None
    time: float = 0.0  # seconds of signal
    lost: int = 0  # samples that went missing, or were dropped as stale
    pressed: tuple[str, ...] = ()
    force: float = 0.0
    forces: dict[str, float] = field(default_factory=dict)
    actions: int = 0
    problem: str | None = None  # what is wrong now, with its remedy


@dataclass
class Hooks:
    """Listeners, called on the engine thread after the outputs. They must be quick; one that raises ends the run."""

    opened: list[Callable[[StreamInfo], None]] = field(default_factory=list)
    frame: list[Callable[[Frame], None]] = field(default_factory=list)
    action: list[Callable[[Action], None]] = field(default_factory=list)
    problem: list[Callable[[str], None]] = field(default_factory=list)  # one that the run survives
    ended: list[Callable[[], None]] = field(default_factory=list)


class Engine:
    """One run, used as `with engine:` on the main thread. Without `outputs` it sends nothing, but calls its hooks.

    Leaving the block is the one shutdown, and raises the error that ended the run, if any did.
    """

    def __init__(self, source: Source, model: Model, profile: Profile, outputs: Outputs | None = None) -> None:
        self.hooks = Hooks()
        self._model = model
        self._profile = profile
        self._outputs = outputs
        self._reader = Reader(source)
        self._decoder = Decoder(model)
        self._mapper = Mapper(profile)
        self._status = Status(State.SEARCHING, profile.name, tuple(model.names))
        self._paced = True
        self._told: set[str] = set()
        self._error: Exception | None = None
        self._stopping = False
        self._stop_lock = threading.Lock()
        self._thread = threading.Thread(target=self._run, name="muscleinput-engine", daemon=True)

    def __enter__(self) -> Self:
        try:
            if self._outputs:
                self._outputs.prepare(self._profile.kinds, midi_port=self._profile.midi.port)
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
            if self._outputs:
                # Closing releases too, in case the engine thread is stuck. A frozen display or synthesiser could
                # hang it, so it gets a thread that can be left behind.
                closing = threading.Thread(target=self._outputs.close, name="muscleinput-closing", daemon=True)
                closing.start()
                closing.join(STOP_TIMEOUT)
            self._reader.join(STOP_TIMEOUT)

    def _run(self) -> None:
        # Each step runs whatever became of those before it. The first error is the one to tell.
        for step in (self._consume, self._reader.stop, self._let_go, self._release_outputs):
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
                case Chunk() as chunk:
                    self._decode(chunk)
                case StreamInfo() as info:
                    self._model.check_fits(info.channels, info.rate, info.name)
                    self._paced = info.paced
                    self._update(source=info.name, channels=info.channels, rate=info.rate)
                    _call(self.hooks.opened, info)
                case Ended(error=error):
                    if error is not None:
                        raise error
                    return
                case None if self._paced and self._status.state is State.ACTIVE:
                    self._let_go()
                    self._update(state=State.SEARCHING)
                    _call(self.hooks.problem, f"No signal from {self._status.source}. Waiting for it to come back.")

    def _decode(self, chunk: Chunk) -> None:
        if chunk.lost or self._status.state is not State.ACTIVE:
            self._update(state=State.ACTIVE, lost=self._status.lost + chunk.lost)
        if chunk.lost:
            self._handle(self._decoder.skip(chunk.lost))
        if len(chunk.samples):
            self._handle(self._decoder.push(chunk.samples))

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
            self._deliver(action)
        for action in actions:
            self._update(actions=self._status.actions + 1)
            _call(self.hooks.action, action)

    def _deliver(self, action: Action) -> None:
        if self._outputs is None:
            return
        try:
            self._outputs.perform(action)
        except OutputError as error:  # one dead output must not take the others with it
            problem = str(error)
            self._update(problem=problem)
            if problem not in self._told:
                self._told.add(problem)
                _call(self.hooks.problem, problem)
        else:
            if self._told and not self._outputs.status():  # all is well again, so a relapse is news
                self._told.clear()
                self._update(problem=None)

    def _let_go(self) -> None:
        self._handle(self._decoder.interrupt())
        self._perform(self._mapper.release_all(self._decoder.time))
        self._update(pressed=(), force=0.0, forces=dict.fromkeys(self._status.names, 0.0))

    def _release_outputs(self) -> None:
        if self._outputs:
            self._outputs.release_all()

    def _update(self, **changes: Any) -> None:
        """Only the engine thread writes, and it swaps the whole snapshot, so readers need no lock."""
        self._status = replace(self._status, **changes)


def _call(listeners: Iterable[Callable[..., None]], *arguments: Any) -> None:
    for listener in listeners:
        listener(*arguments)
