"""Conducts the panel's one calibration or practice, from its first cue to the model that is put to use."""

import asyncio
import logging
import threading
from collections.abc import Coroutine
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Literal

from aiohttp import web

from muscleinput.app.panel.api import HUB, SERVICE
from muscleinput.app.panel.presence import Presence
from muscleinput.calibration import storage
from muscleinput.calibration.origin import made_on
from muscleinput.calibration.plans import Plan
from muscleinput.calibration.pose_run import PoseRun
from muscleinput.calibration.practice import Practice
from muscleinput.calibration.run import Run
from muscleinput.common.names import FINGERS
from muscleinput.errors import MuscleInputError
from muscleinput.recording.types import Recording

log = logging.getLogger(__name__)

Timing = Literal["cues", "keys", "midi"]
TOPIC = "calibration"
LOOK_EVERY = 0.025  # seconds, and only while cues are given


class Coach:
    """Call it on the panel's loop. The phases are idle, cueing, fitting, and then done, failed or cancelled."""

    def __init__(self, app: web.Application) -> None:
        self._service, self._hub = app[SERVICE], app[HUB]
        self.presence = Presence(self._hub, TOPIC)
        self.state: dict[str, Any] = {"phase": "idle", "id": 0, "serial": 0}
        self.run: Run | None = None
        self.replaced: set[Path] = set()  # models that were in use, wherever their files are
        self._practised: tuple[Plan, Recording] | None = None
        self._task: asyncio.Task[None] | None = None
        self._stop = threading.Event()
        hooks = self._service.engine.hooks
        hooks.signal.append(lambda message: run.handle(message) if (run := self.run) else None)
        hooks.frame.append(lambda frame: run.see(frame) if (run := self.run) else None)

    def start(self, plan: Plan, timing: Timing = "cues") -> None:
        self.check_free()
        if timing != "cues" and not plan.names <= set(FINGERS):
            raise MuscleInputError("A gesture presses no key", "Tap on the desk, or leave the gestures out.")
        if not self._service.engine.stream:
            raise MuscleInputError("No band is connected", "Choose one under Set up, and wait for its signal.")
        for path in storage.new_paths():
            storage.check_writable(path)
        self._launch(self._conduct(plan, timing), plan, phase="cueing", timing=timing)

    def learn_practice(self) -> None:
        self.check_free()
        if not self._practised:
            raise MuscleInputError("There is no practice to add", "Play a round first.")
        (plan, recording), self._practised = self._practised, None
        if plan.base is not self._service.engine.model:
            raise MuscleInputError("The calibration has changed since that round", "Play another.")
        self._launch(self._learn(plan, recording, keep=True), plan, phase="fitting", score=self.state.get("score"))

    async def cancel(self) -> None:
        self._stop.set()
        if self._task:
            await asyncio.wait([self._task])

    def check_free(self) -> None:
        if self._task and not self._task.done():
            raise MuscleInputError("A calibration or practice is under way", "Finish or cancel it first.")

    def _launch(self, work: Coroutine[Any, Any, dict[str, Any]], plan: Plan, **state: Any) -> None:
        self.presence.note()
        self._stop, self._practised = threading.Event(), None
        self.state = {"id": self.state["id"] + 1, "serial": self.state["serial"], "mode": plan.mode}
        self._show(**state)
        self._task = asyncio.create_task(self._quietly(work, "practice" if plan.mode == "practice" else "calibration"))

    async def _quietly(self, work: Coroutine[Any, Any, dict[str, Any]], reason: str) -> None:
        engine = self._service.engine
        engine.mute(reason, True)
        try:
            end = {"phase": "done"} | await work
        except MuscleInputError as error:
            end = {"phase": "cancelled"} if self._stop.is_set() else {"phase": "failed", "error": str(error)}
        except Exception as error:
            log.exception("The %s failed", reason)
            end = {"phase": "failed", "error": f"Something went wrong ({error!r}). The log has the details."}
        finally:
            self._stop.set()  # for a fit that outlasts the panel
            released = engine.mute(reason, False)
        await asyncio.wait([asyncio.wrap_future(released)], timeout=1.0)
        self._show(**end)

    async def _conduct(self, plan: Plan, timing: Timing) -> dict[str, Any]:
        source, stream = self._service.engine.source, self._service.engine.stream
        if not (source and stream):
            raise MuscleInputError("The band has gone", "Choose one under Set up.")
        if plan.mode == "practice":
            await self._follow(game := Practice(plan, source, stream), timing)
            score = game.score()
            self._practised = (plan, await asyncio.to_thread(game.labelled)) if score["answered"] else None
            return {"score": score}
        kind = PoseRun if plan.mode == "pose" else Run
        run, recording = kind(plan, source, stream, by_keys=timing != "cues"), None
        try:
            await self._follow(run, timing)
            self._show(phase="fitting")
            recording = await asyncio.to_thread(run.labelled)
        finally:
            await self._keep(plan, recording or run.cued())
        return await self._learn(plan, recording)

    async def _follow(self, run: Run, timing: Timing) -> None:
        listening = ExitStack()
        try:
            if timing == "midi":
                from muscleinput.calibration.midi_keys import hearing_midi

                await asyncio.to_thread(listening.enter_context, hearing_midi(run.key))
            self.run = run
            while not run.over():
                if self._stop.is_set() or self.presence.gone():
                    self._stop.set()
                    raise MuscleInputError("It was cancelled")
                self._show(**run.view())
                await asyncio.sleep(LOOK_EVERY)
        finally:
            self.run = None
            run.close()
            await asyncio.to_thread(listening.close)

    async def _keep(self, plan: Plan, recording: Recording) -> None:
        if recording.labels:
            path, _ = storage.new_paths()
            await asyncio.to_thread(lambda: storage.keep_recording(plan.for_training(recording), path))
            self._show(recording=str(path))

    async def _learn(self, plan: Plan, recording: Recording, *, keep: bool = False) -> dict[str, Any]:
        from muscleinput.app.panel.fit_apart import fit_apart

        if keep:
            await self._keep(plan, recording)
        source, stream = self._service.engine.source, self._service.engine.stream
        loop = asyncio.get_running_loop()

        def progress(share: float) -> None:
            loop.call_soon_threadsafe(lambda: self._show(fitted=round(share, 2)))

        model, report = await asyncio.to_thread(fit_apart, plan, recording, self._stop, progress)
        model = made_on(model, source, stream)
        _, path = storage.new_paths()
        await asyncio.to_thread(storage.keep_model, model, path)
        if self._service.engine.source is not source:
            raise MuscleInputError("The band was changed meanwhile", "The result is among the saved calibrations.")
        self.replaced.update(filter(None, [self._service.model_path]))
        await asyncio.to_thread(self._service.use_model, model, path)
        return {"result": report, "model": str(path)}

    def _show(self, **changes: Any) -> None:
        if (state := self.state | changes) != self.state:
            self.state = state | {"serial": state["serial"] + 1}  # an answer may be overtaken by a message
            self._hub.publish(TOPIC, self.state)


_COACH = web.AppKey("coach", Coach)


def coach_of(app: web.Application) -> Coach:
    """Several modules of routes share it. Call this first from `add_routes`."""
    if _COACH not in app:
        app[_COACH] = Coach(app)
    return app[_COACH]
