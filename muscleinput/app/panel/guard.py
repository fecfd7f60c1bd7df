"""Who may talk to the panel. Any web page can aim requests at loopback, so listening only there is not enough."""

import secrets

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "no-referrer",  # the link holds the token
    "X-Content-Type-Options": "nosniff",
}


def guard(port: int, token: str) -> Middleware:
    """Refuse a foreign Host (DNS rebinding), a foreign Origin (another page), and an API request without the token."""
    names = ("127.0.0.1", "localhost")
    hosts = {f"{name}:{port}" for name in names} | (set(names) if port == 80 else set())
    origins = {f"http://{host}" for host in hosts}

    @web.middleware
    async def middleware(request: web.Request, handler: Handler) -> web.StreamResponse:
        origin = request.headers.get("Origin")
        if request.headers.get("Host", "").lower() not in hosts or (origin is not None and origin not in origins):
            return _refuse(403, "The panel answers only to its own address. Use the link that muscleinput printed.")
        if request.path.startswith("/api") and not _has_token(request, token):
            response = _refuse(401, "The token is missing or wrong. Use the link that muscleinput printed.")
            response.headers["WWW-Authenticate"] = "Bearer"
            return response
        return await handler(request)

    return middleware


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(HEADERS)


def _has_token(request: web.Request, token: str) -> bool:
    scheme, _, credentials = request.headers.get("Authorization", "").partition(" ")
    offered = credentials.strip() if scheme.lower() == "bearer" else request.query.get("token", "")
    return offered.isascii() and secrets.compare_digest(offered, token)


def _refuse(status: int, message: str) -> web.Response:
    return web.json_response({"error": message}, status=status)
