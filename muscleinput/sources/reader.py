"""The thread that reads a source and does nothing else, so that a slow action can never stall a device."""

import threading
import time
from collections import deque
from dataclasses import dataclass

from muscleinput.sources.base import Chunk, EndOfStream, Source, StreamInfo

READ_TIMEOUT = 0.1  # seconds; how soon a stop is noticed. Samples never wait for it.
STALE_AFTER = 1.0  # seconds in the queue, after which a gesture would come as a surprise
MAX_BACKLOG = 30.0  # seconds of a paced signal
MAX_UNPACED_CHUNKS = 16


@dataclass(frozen=True)
class Ended:
    """The last message: the stream ran out, was stopped, or failed with `error`."""

    error: Exception | None = None


Message = StreamInfo | Chunk | Ended


class Reader:
    """Opens, reads and closes a source on one thread. `take` gives a StreamInfo, then chunks, then Ended.

    The queue is bounded. An unpaced source waits for room. A paced one cannot wait, so its oldest samples are
    dropped, and added to the `lost` of the next chunk taken.
    """

    def __init__(self, source: Source, *, stale_after: float = STALE_AFTER) -> None:
        self._source = source
        self._stale_after = stale_after
        self._changed = threading.Condition()
        self._opened: StreamInfo | None = None  # until it is taken
        self._paced = True
        self._chunks: deque[tuple[float, Chunk]] = deque()  # each with its time of arrival
        self._backlog = 0
        self._dropped = 0
        self._ended: Ended | None = None
        self._stopping = False
        self._thread = threading.Thread(target=self._run, name="muscleinput-reader", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        """From now on `take` gives Ended, whatever is queued and even if the source hangs."""
        with self._changed:
            self._stopping = True
            self._changed.notify_all()

    def join(self, timeout: float) -> None:
        """Wait for the source to be closed."""
        if self._thread.is_alive():
            self._thread.join(timeout)

    def take(self, timeout: float) -> Message | None:
        """The next message as soon as there is one, or None after `timeout`."""
        with self._changed:
            if not self._changed.wait_for(self._has_message, timeout):
                return None
            if self._stopping:
                return Ended()
            if self._opened:
                info, self._opened = self._opened, None
                return info
            if not self._chunks:
                return self._ended
            chunk = self._pop()
            dropped, self._dropped = self._dropped, 0
            self._changed.notify_all()
            return Chunk(chunk.samples, chunk.lost + dropped)

    def _has_message(self) -> bool:
        while self._paced and self._chunks and time.monotonic() - self._chunks[0][0] > self._stale_after:
            self._drop_oldest()
        return bool(self._stopping or self._opened or self._chunks or self._ended)

    def _run(self) -> None:
        try:
            self._read_until_stopped()
        except EndOfStream:
            self._end(Ended())
        except Exception as error:  # handed over, to be raised where the user sees it
            self._end(Ended(error))
        finally:
            self._source.close()

    def _read_until_stopped(self) -> None:
        info = self._source.open()
        with self._changed:
            self._opened, self._paced = info, info.paced
            self._changed.notify_all()
        while not self._stopping:
            chunk = self._source.read(READ_TIMEOUT)
            if chunk is not None:
                self._put(chunk, info)

    def _put(self, chunk: Chunk, info: StreamInfo) -> None:
        with self._changed:
            if info.paced:
                while self._backlog > MAX_BACKLOG * info.rate:
                    self._drop_oldest()
            else:
                self._changed.wait_for(lambda: self._stopping or len(self._chunks) < MAX_UNPACED_CHUNKS)
            self._chunks.append((time.monotonic(), chunk))
            self._backlog += len(chunk.samples)
            self._changed.notify_all()

    def _end(self, ended: Ended) -> None:
        with self._changed:
            self._ended = ended
            self._changed.notify_all()

    def _pop(self) -> Chunk:
        _, chunk = self._chunks.popleft()
        self._backlog -= len(chunk.samples)
        return chunk

    def _drop_oldest(self) -> None:
        chunk = self._pop()
        self._dropped += chunk.lost + len(chunk.samples)
