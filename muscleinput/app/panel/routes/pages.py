"""The page's own files. They hold no secret, so they need no token."""

from pathlib import Path

from aiohttp import web

STATIC = Path(__file__).parents[1] / "static"
# Not `mimetypes`: it asks the Windows registry, which often calls a script text/plain, and then no module loads.
TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
# Plain words between slashes, and one suffix: it cannot spell a parent folder, a drive or a root.
_NAME = r"(?:[A-Za-z0-9_-]+/)*[A-Za-z0-9_-]+\.[a-z]+"


def add_routes(app: web.Application) -> None:
    app.router.add_get("/", _file)
    app.router.add_get(f"/{{name:{_NAME}}}", _file)


async def _file(request: web.Request) -> web.Response:
    path = STATIC / request.match_info.get("name", "index.html")
    try:
        return web.Response(content_type=TYPES[path.suffix], body=path.read_bytes(), charset="utf-8")
    except (KeyError, OSError):
        raise web.HTTPNotFound from None
