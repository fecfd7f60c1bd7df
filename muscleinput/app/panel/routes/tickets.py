"""A link that works once, for a browser's command line, where any user of the computer could read the token."""

import secrets
import time

from aiohttp import web

LASTS = 120.0  # seconds, enough for a slow browser to start


def add_routes(app: web.Application) -> None:
    tickets: dict[str, tuple[float, str]] = {}

    def forget_old() -> None:
        for ticket in [ticket for ticket, (issued, _) in tickets.items() if time.monotonic() - issued > LASTS]:
            del tickets[ticket]

    async def issue(request: web.Request) -> web.Response:
        forget_old()
        scheme, _, credentials = request.headers.get("Authorization", "").partition(" ")
        token = credentials.strip() if scheme.lower() == "bearer" else request.query["token"]  # the guard checked it
        ticket = secrets.token_urlsafe(24)
        tickets[ticket] = time.monotonic(), token
        return web.json_response({"path": f"/open/{ticket}"})

    async def redeem(request: web.Request) -> web.Response:
        forget_old()
        found = tickets.pop(request.match_info["ticket"], None)
        raise web.HTTPSeeOther(f"/?token={found[1]}" if found else "/")  # the browser keeps the link's #page

    app.router.add_post("/api/ticket", issue)
    app.router.add_get("/open/{ticket}", redeem, allow_head=False)
