"""One plan, followed on a signal that is already running. Any thread may call it."""

import threading
import time
from collections import deque
from typing import Any

from muscleinput.calibration.contacts import Contact, label_by_contacts
from muscleinput.calibration.guide import Guide
from muscleinput.calibration.plans import Plan
from muscleinput.calibration.script import SOFT, Cue
from muscleinput.decoding.events import Frame
from muscleinput.errors import MuscleInputError, SourceError
from muscleinput.recording.types import Recording
from muscleinput.sources.base import Chunk, Source, StreamInfo
from muscleinput.sources.reader import Ended, Message
from muscleinput.sources.simulator import SimulatedSource

LONGEST_SILENCE = 30.0  # seconds
_ANCHORS = 50  # chunks: enough to hold one that came with no delay


class Run:
    """Hand it the engine's messages and frames until `over()`. Those two methods never raise."""

    def __init__(self, plan: Plan, source: Source, stream: StreamInfo, *, by_keys: bool = False) -> None:
        self.plan = plan
        self._by_keys = by_keys
        self._arm = source if isinstance(source, SimulatedSource) else None
        self._lock = threading.RLock()
        self._error: Exception | None = None
        self._closed = False
        self._number = 0
        self._news: str | None = None
        self._heard = time.monotonic()
        self._anchors: deque[float] = deque(maxlen=_ANCHORS)  # signal time less arrival time
        self._contacts: list[Contact] = []
        self._guide = Guide(plan.script, source, self._begin, self._tell)
        self._guide.handle(stream)
        assert self._guide.session
        self._session, self._news = self._guide.session, None

    def handle(self, message: Message) -> None:
        with self._lock:
            if self._closed or self._error or self._guide.done:
                return
            breaks = self._session.interruptions
            try:
                if isinstance(message, Ended) and message.error is None:
                    raise SourceError("The band was changed, or its signal ended", "Start again.")
                self._guide.handle(message)
            except Exception as error:  # raised by `over`, since here it would end the engine
                self._error = error
            if self._session.interruptions != breaks:
                self._rewind(self._session.seconds)
            if isinstance(message, Chunk) and len(message.samples):
                self._heard = time.monotonic()
                self._anchors.append(self._session.seconds - self._heard)

    def see(self, frame: Frame) -> None:
        """What the present model decodes. A calibration has no use for it."""

    def key(self, key: str, down: bool, when: float, force: float | None = None) -> None:
        """`when` is by `time.monotonic()`."""
        with self._lock:
            if not self._anchors or not self._guide.connected:
                return
            seconds = when + max(self._anchors)
            if down:
                self._contacts.append(Contact(key, seconds, force=force))
            elif last := next((contact for contact in reversed(self._contacts) if contact.key == key), None):
                last.up = last.up or seconds

    def over(self) -> bool:
        """Whether the last cue has passed. Raises if it never will."""
        if self._error:
            raise self._error
        if time.monotonic() - self._heard > LONGEST_SILENCE:
            raise MuscleInputError("The band's signal did not come back", "Charge it, bring it closer, and try again.")
        return self._guide.done

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._arm:
                self._arm.expect_cue(None)

    def cued(self) -> Recording:
        """All so far, labelled with the cues."""
        with self._lock:
            return self._session.recording()

    def labelled(self) -> Recording:
        """What to learn from."""
        return label_by_contacts(self.cued(), self._contacts) if self._by_keys else self.cued()

    def view(self) -> dict[str, Any]:
        with self._lock:
            session = self._session
            return {
                "number": self._number,
                "cue": session.cue and self._describe(session.cue),
                "next": [self._describe(cue) for cue in session.upcoming[:2]],
                "acting": session.acting,
                "progress": round(session.progress, 2),
                "seconds_left": round(session.seconds_left),
                "connected": self._guide.connected,
                "news": self._news,
                "keys": len(self._contacts) if self._by_keys else None,
            }

    def _describe(self, cue: Cue) -> dict[str, Any]:
        return {"kind": cue.kind, "names": cue.names, "text": cue.text, "hard": cue.force > SOFT}

    def _begin(self, cue: Cue) -> None:
        self._number += 1
        if self._arm:
            self._arm.expect_cue(cue.length)

    def _tell(self, news: str) -> None:
        self._news = news

    def _rewind(self, seconds: float) -> None:
        """The signal from then on has been dropped."""
        self._anchors.clear()
        self._contacts = [contact for contact in self._contacts if contact.down < seconds and contact.up]
