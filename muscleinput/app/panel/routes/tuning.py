"""The Tune page. A tab can vanish without a word, so what it started lasts only while somebody listens."""

import asyncio
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from aiohttp import web
from pydantic import StrictFloat

from muscleinput.app.panel.api import HUB, SERVICE, Body, read_body

if TYPE_CHECKING:
    from muscleinput.app.panel.workbench import Workbench

LOOK_EVERY = 0.25  # seconds
TRIAL_GRACE = 2.0  # seconds that a trial outlives its last listener, who may only be reconnecting
TUNER_GRACE = 30.0  # seconds that the tuner does, so that a glance at another page costs no second wait


class _Choice(Body):
    thresholds: dict[str, StrictFloat]


class _Question(_Choice):
    curves: bool = False


class _Tuning:
    def __init__(self, app: web.Application) -> None:
        self._service, self._hub = app[SERVICE], app[HUB]
        self.bench: Workbench | None = None
        self._keeper: asyncio.Task[None] | None = None
        self._busy = 0
        self._needed = self._tried = 0.0

    async def overview(self, _: web.Request) -> web.Response:
        return web.json_response(await self._work(lambda bench: bench.overview()))

    async def measure(self, request: web.Request) -> web.Response:
        body = await read_body(request, _Question)
        return web.json_response(await self._work(lambda bench: bench.measure(body.thresholds, curves=body.curves)))

    async def attempt(self, request: web.Request) -> web.Response:
        thresholds = (await read_body(request, _Choice)).thresholds if request.method == "PUT" else None
        self._tried = time.monotonic()
        await self._work(lambda bench: bench.attempt(thresholds))
        return web.json_response({"trying": thresholds is not None})

    async def save(self, request: web.Request) -> web.Response:
        body = await read_body(request, _Choice)
        return web.json_response(await self._work(lambda bench: bench.save(body.thresholds)))

    async def _work(self, job: Callable[["Workbench"], Any]) -> Any:
        self._busy += 1
        try:
            if self.bench is None:
                fresh = await asyncio.to_thread(self._open)
                if self.bench is None:
                    self.bench, self._keeper = fresh, asyncio.create_task(self._keep(fresh))
            return await asyncio.to_thread(job, self.bench)
        finally:
            self._busy -= 1
            self._needed = time.monotonic()

    def _open(self) -> "Workbench":
        from muscleinput.app.panel.workbench import Workbench  # training costs time and memory to import

        return Workbench(self._service)

    async def _keep(self, bench: "Workbench") -> None:
        try:
            while self._busy or bench.trying or time.monotonic() - self._needed < TUNER_GRACE:
                await asyncio.sleep(LOOK_EVERY)
                if self._hub.wants("tuning"):
                    self._needed = time.monotonic()
                if self._hub.wants("trial"):
                    self._tried = time.monotonic()
                elif bench.trying and time.monotonic() - self._tried > TRIAL_GRACE:
                    await asyncio.to_thread(bench.attempt, None)
                if await asyncio.to_thread(bench.model_was_replaced):
                    self._hub.publish("tuning", {"replaced": True})
        finally:
            self.bench = None


def add_routes(app: web.Application) -> None:
    tuning = _Tuning(app)
    app.router.add_get("/api/tuning", tuning.overview)
    app.router.add_post("/api/tuning/measure", tuning.measure)
    app.router.add_put("/api/tuning/trial", tuning.attempt)
    app.router.add_delete("/api/tuning/trial", tuning.attempt)
    app.router.add_post("/api/tuning/save", tuning.save)
