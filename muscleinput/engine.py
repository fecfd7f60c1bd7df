"""Wires the stages together, and is the only owner of running state.

A reader thread only reads. One engine thread decodes, maps and performs. Views listen by hooks, read `status()`
and give commands.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from types import TracebackType
from typing import Any, Self

from muscleinput.decoding.model import Model
from muscleinput.desktop.focus import App
from muscleinput.errors import MuscleInputError
from muscleinput.hooks import Hooks, call
from muscleinput.inbox import Inbox
from muscleinput.outputs.router import Outputs
from muscleinput.pipeline import Pipeline
from muscleinput.profiles.choice import Catalog
from muscleinput.profiles.controller import Setup
from muscleinput.profiles.schema import Profile
from muscleinput.promptness import prompt_interpreter
from muscleinput.sources.base import Chunk, Source, StreamInfo, Vibrating
from muscleinput.sources.health import Health
from muscleinput.sources.reader import Ended, Lost, Reader
from muscleinput.sources.watchdog import SILENCE
from muscleinput.status import State, Status

__all__ = ["Engine", "Hooks", "Setup", "State", "Status"]

STOP_TIMEOUT = 2.0  # seconds that a shutdown waits for each thread
COMMAND_DELAY = 0.05  # seconds that a command may wait while no samples come


class Engine:
    """One run, used as `with engine:` on the main thread. Without `outputs` it sends nothing, but calls its hooks.

    Leaving the block is the one shutdown, and raises the error that ended the run, if any did.

    Any thread may give a command, even before the start. None waits: its future ends when `status()` shows the
    effect, or with a MuscleInputError that says why nothing changed. A hook must not wait for one.
    """

    def __init__(
        self,
        source: Source,
        model: Model,
        profiles: Catalog | Profile,
        outputs: Outputs | None = None,
        setup: Setup | None = None,
    ) -> None:
        catalog = profiles if isinstance(profiles, Catalog) else Catalog({profiles.name.casefold(): profiles})
        buzz = source.vibrate if isinstance(source, Vibrating) else None
        self._pipeline = Pipeline(model, catalog, outputs, setup or Setup(), buzz)
        self._controller = self._pipeline.controller
        self.hooks = self._pipeline.hooks
        self._inbox = Inbox()
        self._reader = Reader(source)
        self._link: tuple[StreamInfo, Health] | None = None
        self._heard: float | None = None  # when samples last came
        self._error: Exception | None = None
        self._stop_lock = threading.Lock()
        self._thread = threading.Thread(target=self._run, name="muscleinput-engine", daemon=True)

    def __enter__(self) -> Self:
        try:
            kinds = {kind for profile in self._controller.catalog.profiles.values() for kind in profile.kinds}
            self._pipeline.delivery.open(self.profile, kinds)
            self._reader.start()
            self._thread.start()
        except BaseException:
            self.stop()
            self._inbox.close()
            raise
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, traceback: TracebackType | None) -> None:
        self.stop()
        if error is None and self._error is not None:
            raise self._error

    @property
    def profile(self) -> Profile:
        return self._controller.choice.profile

    @property
    def model(self) -> Model:
        return self._pipeline.model

    @property
    def locked(self) -> bool:
        """Unlike the status's `state`, this tells even while searching or paused."""
        return self._controller.locked

    def status(self) -> Status:
        return self._pipeline.status

    def pause(self) -> Future[None]:
        """Release everything and do nothing, not even wake, until `resume`. Decoding goes on."""
        return self._post(self._controller.pause)

    def resume(self) -> Future[None]:
        return self._post(self._controller.resume)

    def lock(self) -> Future[None]:
        return self._post(self._controller.lock)

    def unlock(self) -> Future[None]:
        return self._post(self._controller.unlock)

    def choose_profile(self, name: str | None) -> Future[None]:
        """One of the status's `profiles`, or None to follow the focus."""
        return self._post(self._controller.choose_profile, name)

    def set_sensitivity(self, preset: str | None) -> Future[None]:
        """None leaves it to the profile, and then to the model."""
        return self._post(self._pipeline.set_sensitivity, preset)

    def set_model(self, model: Model) -> Future[None]:
        return self._post(self._pipeline.set_model, model)

    def set_app(self, app: App) -> Future[None]:
        return self._post(self._controller.set_app, app)

    def set_catalog(self, catalog: Catalog) -> Future[None]:
        return self._post(self._controller.set_catalog, catalog)

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the run has ended, after waiting up to `timeout` for that."""
        self._thread.join(timeout)
        return not self._thread.is_alive()

    def stop(self) -> None:
        """Release everything and let go of the source, within a bounded time. Safe to repeat, but not from a hook."""
        with self._stop_lock:
            if self._pipeline.stopping:
                return
            self._pipeline.stopping = True
            self._reader.stop()
            if self._thread.is_alive():
                self._thread.join(STOP_TIMEOUT)
            self._pipeline.delivery.close(STOP_TIMEOUT)  # which releases, in case the engine thread is stuck
            self._reader.join(STOP_TIMEOUT)

    def _post(self, command: Callable[..., None], *arguments: Any) -> Future[None]:
        return self._inbox.post(partial(command, *arguments))

    def _run(self) -> None:
        pipeline = self._pipeline
        # Each step runs whatever became of those before it. The first error is the one to tell.
        steps = (self._consume, self._reader.stop, self._inbox.close, pipeline.let_go, pipeline.delivery.release_all)
        for step in (*steps, pipeline.publish):
            try:
                step()
            except Exception as error:
                self._error = self._error or error
        if self._error is None:
            pipeline.update(state=State.STOPPED)
        else:
            known = isinstance(self._error, MuscleInputError)
            pipeline.update(state=State.FAULT, problem=str(self._error) if known else repr(self._error))
        call(self.hooks.ended)

    @prompt_interpreter()
    def _consume(self) -> None:
        last_message = time.monotonic()
        while True:
            message = self._reader.take(COMMAND_DELAY)
            self._inbox.serve(self._pipeline.publish)  # first, so that no key goes by a profile that has lost focus
            match message:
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
                case None:
                    self._bear_silence(time.monotonic() - last_message)
                    continue
            last_message = time.monotonic()

    def _bear_silence(self, seconds: float) -> None:
        if self._link and self._link[0].paced and self._pipeline.link_state is State.ACTIVE and seconds >= SILENCE:
            info = self._link[0]
            # The reader tells of a supervised source, but the release must not wait for one that hangs.
            self._search(None if info.supervised else f"No signal from {info.name}")
        else:
            self._pipeline.publish()

    def _connect(self, info: StreamInfo) -> None:
        self.model.check_fits(info.channels, info.rate, info.name)
        first, self._link = self._link is None, (info, Health(info))
        self._pipeline.update(source=info.name, channels=info.channels, rate=info.rate)
        if first:
            call(self.hooks.opened, info)
        else:
            self._search(None)
            self._pipeline.update(reconnects=self.status().reconnects + 1)

    def _search(self, reason: str | None) -> None:
        pipeline = self._pipeline
        pipeline.let_go()
        pipeline.link_state, pipeline.link_problem = State.SEARCHING, reason or pipeline.link_problem
        pipeline.publish(delivered_rate=0.0, motion=None, quality=())
        if reason:
            pipeline.tell(f"{reason.rstrip('.')}. Waiting for it.")

    def _receive(self, chunk: Chunk, info: StreamInfo, health: Health) -> None:
        pipeline, before = self._pipeline, self._pipeline.status
        if len(chunk.samples) and pipeline.link_state is not State.ACTIVE:
            self._regain(chunk, info)
        if chunk.lost and pipeline.link_state is State.ACTIVE:  # else regaining the link accounts for the time
            pipeline.skip(chunk.lost)
        if len(chunk.samples):
            self._heard = time.monotonic()
            pipeline.push(chunk.samples)
        news = health.add(chunk)  # after the actions, which must not wait for it
        if pipeline.status is before and len(chunk.samples) and not (news or chunk.lost or chunk.battery is not None):
            return  # it ended no step, and the next one tells what little is new
        pipeline.publish(
            lost=pipeline.status.lost + chunk.lost,
            dropped=self._reader.dropped,
            delivered_rate=health.meter.delivered_rate,
            loss=health.meter.loss,
            battery=health.battery,
            motion=health.motion,
            quality=health.quality,
        )
        for text in news:
            pipeline.tell(text)

    def _regain(self, chunk: Chunk, info: StreamInfo) -> None:
        """Move the clock over the time without a link, of which no device keeps count."""
        pipeline = self._pipeline
        told, pipeline.link_problem, pipeline.link_state = pipeline.link_problem, None, State.ACTIVE
        pipeline.publish()
        if self._heard is None:
            return
        away = round((time.monotonic() - self._heard) * info.rate) - chunk.lost - len(chunk.samples)
        if away > 0:
            pipeline.skip(away)
        pipeline.let_go()
        if told:
            pipeline.tell(f"The signal from {info.name} is back.")
