"""The panel's one calibration or practice, from its first cue to the model that is put to use."""

import asyncio
import logging
import threading
import time
from collections.abc import Coroutine
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Literal

from aiohttp import web

from muscleinput.app.apart import run_apart
from muscleinput.app.panel.api import HUB, SERVICE
from muscleinput.app.panel.presence import Presence
from muscleinput.calibration import storage
from muscleinput.calibration.cueing import Calibration
from muscleinput.calibration.fitting import fit
from muscleinput.calibration.keys import KeyLog
from muscleinput.calibration.movements import phase_at
from muscleinput.calibration.plans import Plan
from muscleinput.calibration.practice import Practice
from muscleinput.calibration.script import SOFT, Cue
from muscleinput.common.names import FINGERS
from muscleinput.decoding.events import Frame
from muscleinput.errors import MuscleInputError, SourceError
from muscleinput.recording.types import Recording
from muscleinput.sources.base import Chunk
from muscleinput.sources.reader import Ended, Message
from muscleinput.sources.simulator import SimulatedSource

log = logging.getLogger(__name__)

Timing = Literal["cues", "keys", "midi"]
TOPIC = "calibration"
LOOK_EVERY = 0.025  # seconds, and only while cues are given
LONGEST_SILENCE = 30.0  # seconds


class CalibrationController:
    """Call it on the panel's loop. The phases are idle, cueing, fitting, and then done, failed or cancelled."""

    def __init__(self, app: web.Application) -> None:
        self._service, self._hub = app[SERVICE], app[HUB]
        self.presence = Presence(self._hub, TOPIC)
        self.state: dict[str, Any] = {"phase": "idle", "id": 0, "serial": 0}
        self.replaced: set[Path] = set()  # models that were in use, wherever their files are
        self._practised: tuple[Plan, Recording] | None = None
        self._task: asyncio.Task[None] | None = None
        self._stop = threading.Event()
        self._arm: SimulatedSource | None = None
        self._lock = threading.Lock()  # for what follows, which the engine's and MIDI's threads use too
        self._calibration: Calibration | None = None  # while cues are given
        self._error: Exception | None = None
        self._news: str | None = None
        self._cues_given, self._heard_at = 0, 0.0
        self._service.engine.hooks.signal.append(self._on_signal)
        self._service.engine.hooks.frame.append(self._on_frame)

    def start(self, plan: Plan, timing: Timing = "cues") -> None:
        self.check_free()
        if timing != "cues" and not plan.names <= set(FINGERS):
            raise MuscleInputError("A gesture presses no key", "Tap on the desk, or leave the gestures out.")
        if not self._service.engine.stream:
            raise MuscleInputError("No band is connected", "Choose one under Set up, and wait for its signal.")
        for path in storage.new_paths():
            storage.check_writable(path)
        self._launch(self._calibrate(plan, timing), plan, phase="cueing", timing=timing)

    def learn_practice(self) -> None:
        self.check_free()
        if not self._practised:
            raise MuscleInputError("There is no practice to add", "Play a round first.")
        (plan, recording), self._practised = self._practised, None
        if plan.base is not self._service.engine.model:
            raise MuscleInputError("The calibration has changed since that round", "Play another.")
        self._launch(self._learn(plan, recording, keep=True), plan, phase="fitting", score=self.state.get("score"))

    def key(self, key: str, down: bool, when: float, force: float | None = None) -> bool:
        """Any thread may call it. `when` is by `time.monotonic()`. Returns whether cues are being given."""
        with self._lock:
            if self._calibration and self._calibration.keys:
                self._calibration.keys.add(key, down, when, force)
            return self._calibration is not None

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
        self._task = asyncio.create_task(self._muted(work, "practice" if plan.mode == "practice" else "calibration"))

    async def _muted(self, work: Coroutine[Any, Any, dict[str, Any]], reason: str) -> None:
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

    async def _calibrate(self, plan: Plan, timing: Timing) -> dict[str, Any]:
        source, stream = self._service.engine.source, self._service.engine.stream
        if not (source and stream):
            raise MuscleInputError("The band has gone", "Choose one under Set up.")
        if plan.mode == "practice":
            calibration: Calibration = Practice(plan.script, source, self._on_cue, self._on_news)
        else:
            keys = None if timing == "cues" else KeyLog()
            calibration = Calibration(plan.script, source, self._on_cue, self._on_news, keys)
        self._arm = source if isinstance(source, SimulatedSource) else None
        self._cues_given = 0
        calibration.handle(stream)
        if isinstance(calibration, Practice):
            await self._give_cues(calibration, plan, timing)
            score = calibration.score()
            self._practised = (plan, await asyncio.to_thread(calibration.labelled)) if score["answered"] else None
            return {"score": score}
        recording = None
        try:
            await self._give_cues(calibration, plan, timing)
            self._show(phase="fitting")
            recording = await asyncio.to_thread(calibration.labelled)
        finally:
            await self._keep(plan, recording or calibration.recording())
        return await self._learn(plan, recording)

    async def _give_cues(self, calibration: Calibration, plan: Plan, timing: Timing) -> None:
        """The engine's thread moves the calibration on. This shows it, until it is done or has to end."""
        listening = ExitStack()
        try:
            if timing == "midi":
                from muscleinput.calibration.midi_keys import hearing_midi

                await asyncio.to_thread(listening.enter_context, hearing_midi(self.key))
            with self._lock:
                self._error, self._news, self._heard_at = None, None, time.monotonic()
                self._calibration = calibration
            while view := self._view(calibration, plan):
                if self._stop.is_set() or self.presence.gone():
                    self._stop.set()
                    raise MuscleInputError("It was cancelled")
                self._show(**view)
                await asyncio.sleep(LOOK_EVERY)
        finally:
            with self._lock:
                self._calibration = None
            if self._arm:
                self._arm.expect_cue(None)
            await asyncio.to_thread(listening.close)

    def _view(self, calibration: Calibration, plan: Plan) -> dict[str, Any] | None:
        """None once the last cue has passed. Raises if it never will."""
        with self._lock:
            if self._error:
                raise self._error
            if time.monotonic() - self._heard_at > LONGEST_SILENCE:
                raise MuscleInputError(
                    "The band's signal did not come back", "Charge it, bring it closer, and try again."
                )
            if calibration.done:
                return None
            return {"number": self._cues_given, "news": self._news} | _describe(calibration, plan)

    def _on_signal(self, message: Message) -> None:
        with self._lock:
            if not self._calibration or self._calibration.done or self._error:
                return
            try:
                if isinstance(message, Ended) and message.error is None:
                    raise SourceError("The band was changed, or its signal ended", "Start again.")
                self._calibration.handle(message)
            except Exception as error:  # raised by `_view`, since here it would end the engine
                self._error = error
            if isinstance(message, Chunk) and len(message.samples):
                self._heard_at = time.monotonic()

    def _on_frame(self, frame: Frame) -> None:
        with self._lock:
            if isinstance(self._calibration, Practice):
                self._calibration.see(frame)

    def _on_cue(self, cue: Cue) -> None:
        self._cues_given += 1
        if self._arm:
            self._arm.expect_cue(cue.length)

    def _on_news(self, news: str) -> None:
        self._news = news

    async def _keep(self, plan: Plan, recording: Recording) -> None:
        if recording.labels:
            path, _ = storage.new_paths()
            await asyncio.to_thread(lambda: storage.keep_recording(plan.for_training(recording), path))
            self._show(recording=str(path))

    async def _learn(self, plan: Plan, recording: Recording, *, keep: bool = False) -> dict[str, Any]:
        if keep:
            await self._keep(plan, recording)
        source, stream = self._service.engine.source, self._service.engine.stream
        loop = asyncio.get_running_loop()

        def progress(share: float) -> None:
            loop.call_soon_threadsafe(lambda: self._show(fitted=round(share, 2)))

        model, report = await asyncio.to_thread(
            run_apart, fit, plan, recording, abandoned=self._stop, progress=progress
        )
        model = storage.made_on(model, source, stream)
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


def _describe(calibration: Calibration, plan: Plan) -> dict[str, Any]:
    cue = calibration.cue
    view = {
        "cue": cue and _describe_cue(cue, plan),
        "next": [_describe_cue(coming, plan) for coming in calibration.upcoming[:2]],
        "acting": calibration.acting,
        "progress": round(calibration.progress, 2),
        "seconds_left": round(calibration.seconds_left),
        "connected": calibration.connected,
        "keys": len(calibration.keys.presses) if calibration.keys else None,
    }
    if isinstance(calibration, Practice):
        return view | {"marks": calibration.marks(), "taps": sum(bool(one.names) for one in plan.script)}
    if plan.mode == "pose":  # the page animates by its own clock, which `elapsed` keeps in step with the signal's
        stage = phase_at(calibration.elapsed / cue.duration) if cue and cue.names else "relax"
        return view | {"elapsed": round(calibration.elapsed, 3), "stage": stage, "arm": plan.arm, "both": plan.both}
    return view


def _describe_cue(cue: Cue, plan: Plan) -> dict[str, Any]:
    view = {"kind": cue.kind, "names": cue.names, "text": cue.text, "hard": cue.force > SOFT}
    if plan.mode == "practice":  # any force will do
        return view | {"text": cue.text.rpartition(",")[0] if cue.names else cue.text, "hard": None}
    return view | {"duration": cue.duration} if plan.mode == "pose" else view


CONTROLLER = web.AppKey("calibration", CalibrationController)
