"""Find and choose a band, and play the simulated one."""

import asyncio
import threading
from concurrent.futures import Future
from dataclasses import asdict
from typing import Annotated

from aiohttp import web
from pydantic import Field, StrictBool, StringConstraints

from muscleinput.app.panel.api import SERVICE, Body, answer, read_body
from muscleinput.app.panel.first_run import FirstRun
from muscleinput.common.names import FINGERS, canonical_name
from muscleinput.errors import MuscleInputError, did_you_mean
from muscleinput.sources.discovery import Survey, discover
from muscleinput.sources.simulator import SimulatedSource
from muscleinput.sources.simulator.wearer import TAP

SEARCH_SECONDS = 3.0
LEAD_IN, STRIDE = 1.0, 0.45  # seconds before a sequence, and from one of its taps to the next
GESTURE_SLOWNESS = 2.0  # against a finger

Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=300)]


class _Band(Body):
    source: Text


class _Setup(Body):
    open: StrictBool


class _Tap(Body):
    name: Text
    force: float = Field(0.7, gt=0, le=1)


class _Bands:
    def __init__(self, app: web.Application) -> None:
        self._service, self._first_run = app[SERVICE], FirstRun(app)
        self._survey: Future[Survey] | None = None

    async def search(self, _: web.Request) -> web.Response:
        if self._survey is None or self._survey.done():  # two tabs share one search
            survey = self._survey = Future()
            # Not the loop's own threads, for which a shutdown would wait.
            threading.Thread(target=lambda: survey.set_result(discover(SEARCH_SECONDS)), daemon=True).start()
        return answer(asdict(await asyncio.shield(asyncio.wrap_future(self._survey))))

    async def choose(self, request: web.Request) -> web.Response:
        await self._first_run.choose((await read_body(request, _Band)).source)
        return answer(self._service.status())

    async def setup(self, request: web.Request) -> web.Response:
        await (self._first_run.enter() if (await read_body(request, _Setup)).open else self._first_run.leave())
        await asyncio.wrap_future(self._service.engine.refresh())
        return answer(self._service.status())

    async def play(self, request: web.Request) -> web.Response:
        tap, engine = await read_body(request, _Tap), self._service.engine
        if not isinstance(arm := engine.source, SimulatedSource):
            raise MuscleInputError("The band is not the simulated arm", "Choose that under Set up.")
        known = dict.fromkeys((*FINGERS, *engine.status().names))
        steps = [[canonical_name(name) for name in chord.split("+")] for chord in tap.name.split(",")]
        if unknown := [name for chord in steps for name in chord if name not in known]:
            raise MuscleInputError(f"The simulated arm knows no {unknown[0]!r}", did_you_mean(unknown[0], known))
        slowness = 1.0 if all(name in FINGERS for chord in steps for name in chord) else GESTURE_SLOWNESS
        for number, chord in enumerate(steps):
            after = LEAD_IN + number * STRIDE * slowness if len(steps) > 1 else 0.0
            for name in chord:
                arm.cue(name, tap.force, TAP * slowness, after)
        return answer({"played": steps})


def add_routes(app: web.Application) -> None:
    bands = _Bands(app)
    app.add_routes(
        [
            web.post("/api/bands/search", bands.search),
            web.post("/api/band", bands.choose),
            web.post("/api/setup", bands.setup),
            web.post("/api/simulator", bands.play),
        ]
    )
