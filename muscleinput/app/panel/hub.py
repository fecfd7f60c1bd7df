"""Carries messages from any thread to the open WebSockets."""

import asyncio
import json
import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

BACKLOG = 500  # messages; a listener that is further behind loses the oldest


class Hub:
    """With nobody listening to a topic, publishing on it costs next to nothing."""

    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self._loop = loop
        self._listeners: dict[asyncio.Queue[str], frozenset[str]] = {}
        self._wanted: frozenset[str] = frozenset()

    def wants(self, topic: str) -> bool:
        return topic in self._wanted

    def publish(self, topic: str, data: dict[str, Any]) -> None:
        """Listeners get `{"type": topic, ...data}`. It never waits and never raises."""
        if topic in self._wanted:
            with suppress(RuntimeError):  # the panel has closed
                self._loop.call_soon_threadsafe(self._deliver, topic, data)

    @contextmanager
    def listening(self, topics: Collection[str]) -> Iterator[asyncio.Queue[str]]:
        """On the loop's thread: a queue of those topics' messages, as JSON."""
        queue: asyncio.Queue[str] = asyncio.Queue(BACKLOG)
        self.subscribe(queue, topics)
        try:
            yield queue
        finally:
            self.subscribe(queue, ())
            del self._listeners[queue]

    def subscribe(self, queue: asyncio.Queue[str], topics: Collection[str]) -> None:
        """On the loop's thread: replace a listener's topics."""
        self._listeners[queue] = frozenset(topics)
        self._wanted = frozenset().union(*self._listeners.values())

    def _deliver(self, topic: str, data: dict[str, Any]) -> None:
        text = to_json({"type": topic, **data})
        for queue, topics in self._listeners.items():
            if topic in topics:
                offer(queue, text)


def offer(queue: asyncio.Queue[str], text: str) -> None:
    if queue.full():
        queue.get_nowait()
    queue.put_nowait(text)


def to_json(data: Any) -> str:
    """Strict JSON, which is all that a browser reads: NaN and infinity become null. It takes numpy's values too."""
    try:
        return json.dumps(data, allow_nan=False)
    except (ValueError, TypeError):
        return json.dumps(_plain(data), default=str)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
