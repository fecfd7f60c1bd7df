"""Calibrate, redo a finger, refit, practise, and go back to an earlier model."""

import asyncio
import time
from pathlib import Path
from typing import Any, Literal

from aiohttp import web
from pydantic import Field

from muscleinput.app.panel.api import SERVICE, Body, answer, read_body
from muscleinput.app.panel.calibration import CONTROLLER, CalibrationController, Timing
from muscleinput.calibration import plans, storage
from muscleinput.calibration.movements import animation
from muscleinput.common.files import shipped
from muscleinput.common.names import FINGERS
from muscleinput.errors import ModelError, MuscleInputError
from muscleinput.model_file.archive import load_model
from muscleinput.sources.base import StreamInfo


class _Start(Body):
    mode: Literal["full", "redo", "refit", "wrist", "pose"] = "full"
    fingers: list[str] = Field(list(FINGERS), max_length=5)
    gestures: list[str] = Field([], max_length=12)
    chords: list[str] = Field([], max_length=26)
    name: str = ""
    timing: Timing = "cues"
    arm: plans.Arm = "right"
    both: bool = False
    keep: bool = True

    def plan(self, app: web.Application) -> plans.Plan:
        model = app[SERVICE].engine.model
        if self.mode == "full":
            return plans.full(self.fingers, self.gestures, self.chords, model if self.keep else None)
        if self.mode == "wrist":
            wrist = load_model(shipped("models") / "wrist.model")
            if stream := app[SERVICE].engine.stream:
                wrist.check_stream(stream)
            return plans.refit(wrist)
        if self.mode == "pose":
            return plans.pose(model if self.keep else None, self.arm, both=self.both)
        return plans.redo(model, self.name) if self.mode == "redo" else plans.refit(model)


class _Key(Body):
    key: str = Field(max_length=40)
    down: bool
    time: float  # seconds since 1970: the page runs on this computer's clock


class _Practice(Body):
    taps: int = Field(20, ge=1, le=100)


class _Model(Body):
    path: str


def add_routes(app: web.Application) -> None:
    app[CONTROLLER] = CalibrationController(app)
    app.add_routes(
        [
            web.get("/api/calibration", _state),
            web.post("/api/calibration", _start),
            web.delete("/api/calibration", _cancel),
            web.post("/api/calibration/key", _key),
            web.get("/api/calibration/animation", _animation),
            web.post("/api/practice", _practise),
            web.post("/api/practice/learn", _learn_practice),
            web.get("/api/models", _models),
            web.post("/api/models/use", _use_model),
        ]
    )


async def _state(request: web.Request) -> web.Response:
    controller = request.app[CONTROLLER]
    controller.presence.note()
    return answer(controller.state)


async def _start(request: web.Request) -> web.Response:
    body = await read_body(request, _Start)
    request.app[CONTROLLER].start(body.plan(request.app), body.timing)
    return await _state(request)


async def _cancel(request: web.Request) -> web.Response:
    await request.app[CONTROLLER].cancel()
    return await _state(request)


async def _key(request: web.Request) -> web.Response:
    body = await read_body(request, _Key)
    when = time.monotonic() - (time.time() - body.time)
    return answer({"heard": request.app[CONTROLLER].key(body.key, body.down, when)})


async def _practise(request: web.Request) -> web.Response:
    """Its progress and cancelling are those of a calibration."""
    taps = (await read_body(request, _Practice)).taps
    request.app[CONTROLLER].start(plans.practice(request.app[SERVICE].engine.model, taps))
    return await _state(request)


async def _learn_practice(request: web.Request) -> web.Response:
    request.app[CONTROLLER].learn_practice()
    return await _state(request)


async def _animation(request: web.Request) -> web.Response:
    return answer(await asyncio.to_thread(animation))


def _saved(app: web.Application) -> list[Path]:
    return storage.saved_models(filter(None, [app[SERVICE].model_path, *app[CONTROLLER].replaced]))


def _describe(path: Path, stream: StreamInfo | None, in_use: Path | None) -> dict[str, Any]:
    entry = {"path": str(path), "saved": path.stat().st_mtime, "in_use": path == in_use, "names": (), "problem": None}
    entry["band"] = None
    try:
        model = load_model(path)
        entry |= {"names": model.names, "band": model.band}
        if stream:
            model.check_stream(stream)
    except ModelError as error:
        entry["problem"] = error.cause
    return entry


async def _models(request: web.Request) -> web.Response:
    service, paths = request.app[SERVICE], _saved(request.app)
    in_use = service.model_path.absolute() if service.model_path and service.engine.model else None
    models = await asyncio.to_thread(lambda: [_describe(path, service.engine.stream, in_use) for path in paths])
    return answer({"models": models})


async def _use_model(request: web.Request) -> web.Response:
    path = Path((await read_body(request, _Model)).path)
    service, controller = request.app[SERVICE], request.app[CONTROLLER]
    controller.check_free()
    if path not in _saved(request.app):
        raise MuscleInputError("That is not one of the saved calibrations", "Choose one from the list.")
    controller.replaced.update(filter(None, [service.model_path]))
    await asyncio.to_thread(lambda: service.use_model(load_model(path), path))
    return await _models(request)
