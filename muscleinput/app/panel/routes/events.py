"""The WebSocket that tells the page, and other programs, what happens."""

import asyncio
from collections.abc import Collection
from contextlib import suppress

from aiohttp import WSCloseCode, WSMsgType, web
from pydantic import ValidationError

from muscleinput.app.panel.api import HUB, SERVICE, Body
from muscleinput.app.panel.feed import Feed
from muscleinput.app.panel.hub import offer, to_json

DEFAULT_TOPICS = "status,event,action,problem"
MAX_MESSAGE_BYTES = 4096
CLOSE_TIMEOUT = 0.2  # seconds; a listener that has stopped reading must not hold up a shutdown

_FEED = web.AppKey("feed", Feed)
_OPEN = web.AppKey("open_sockets", dict[web.WebSocketResponse, web.Request])


class _Subscription(Body):
    topics: list[str]


def add_routes(app: web.Application) -> None:
    app[_FEED], app[_OPEN] = Feed(app[SERVICE], app[HUB]), {}
    app.router.add_get("/api/events", _events)
    app.on_shutdown.append(_close_all)


async def _events(request: web.Request) -> web.WebSocketResponse:
    hub, feed = request.app[HUB], request.app[_FEED]
    socket = web.WebSocketResponse(max_msg_size=MAX_MESSAGE_BYTES, compress=False, timeout=CLOSE_TIMEOUT)
    with hub.listening(()) as queue, feed.running():
        subscribed: Collection[str] = ()

        def subscribe(topics: Collection[str]) -> None:
            nonlocal subscribed
            if "status" in topics and "status" not in subscribed:
                offer(queue, to_json({"type": "status", **feed.status()}))
            hub.subscribe(queue, subscribed := topics)

        # Before the handshake ends, so that a listener misses nothing from then on.
        subscribe([topic.strip() for topic in request.query.get("topics", DEFAULT_TOPICS).split(",")])
        await socket.prepare(request)
        request.app[_OPEN][socket] = request
        sending = asyncio.create_task(_send(queue, socket))
        try:
            async for message in socket:
                if message.type is WSMsgType.ERROR:
                    break
                subscribe(_Subscription.model_validate_json(message.data).topics)
        except ValidationError:
            await socket.close(code=WSCloseCode.UNSUPPORTED_DATA, message=b'Send only {"topics": ["name", ...]}.')
        finally:
            sending.cancel()
            del request.app[_OPEN][socket]
    return socket


async def _send(queue: asyncio.Queue[str], socket: web.WebSocketResponse) -> None:
    with suppress(ConnectionError):
        while True:
            await socket.send_str(await queue.get())


async def _close_all(app: web.Application) -> None:
    await asyncio.gather(*(_close(socket, request) for socket, request in app[_OPEN].items()))


async def _close(socket: web.WebSocketResponse, request: web.Request) -> None:
    transport = request.transport
    with suppress(TimeoutError):
        async with asyncio.timeout(CLOSE_TIMEOUT):
            await socket.close(code=WSCloseCode.GOING_AWAY, message=b"muscleinput has quit.")
    if transport and transport.get_write_buffer_size():
        transport.abort()
