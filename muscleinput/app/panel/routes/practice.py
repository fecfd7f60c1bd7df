"""The practice game. Its progress and cancelling are those of a calibration."""

from aiohttp import web
from pydantic import Field

from muscleinput.app.panel.api import SERVICE, Body, answer, read_body
from muscleinput.app.panel.coach import coach_of
from muscleinput.calibration import plans


class _Round(Body):
    taps: int = Field(20, ge=1, le=100)


def add_routes(app: web.Application) -> None:
    coach = coach_of(app)

    async def start(request: web.Request) -> web.Response:
        taps = (await read_body(request, _Round)).taps
        coach.start(plans.practice(app[SERVICE].engine.model, taps))
        return answer(coach.state)

    async def learn(_: web.Request) -> web.Response:
        coach.learn_practice()
        return answer(coach.state)

    app.router.add_post("/api/practice", start)
    app.router.add_post("/api/practice/learn", learn)
