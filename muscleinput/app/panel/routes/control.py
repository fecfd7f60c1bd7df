"""What the tray's menu can do."""

from aiohttp import web

from muscleinput.app.panel.api import SERVICE


def add_routes(app: web.Application) -> None:
    app.router.add_get("/api/status", _status)


async def _status(request: web.Request) -> web.Response:
    return web.json_response(request.app[SERVICE].status())
