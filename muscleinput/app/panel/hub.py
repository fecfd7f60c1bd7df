"""Carries messages from any thread to the open WebSockets."""

import asyncio
import json
from collections.abc import Collection, Iterator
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
        self._listeners[queue] = frozenset(topics)
        self._wanted |= frozenset(topics)
        try:
            yield queue
        finally:
            del self._listeners[queue]
            self._wanted = frozenset().union(*self._listeners.values())

    def _deliver(self, topic: str, data: dict[str, Any]) -> None:
        text = json.dumps({"type": topic, **data})
        for queue, topics in self._listeners.items():
            if topic in topics:
                if queue.full():
                    queue.get_nowait()
                queue.put_nowait(text)
