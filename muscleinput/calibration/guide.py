"""Take a session through whatever a reader reports: links that come and go, and a signal that may be unfit."""

from collections.abc import Callable, Sequence
from typing import Protocol, runtime_checkable

from muscleinput.calibration.gate import SignalGate
from muscleinput.calibration.movements import COURSE, MOVEMENTS
from muscleinput.calibration.script import BEAT, Cue
from muscleinput.calibration.session import Session
from muscleinput.common.arrays import Floats
from muscleinput.errors import SourceError
from muscleinput.sources.base import Chunk, Source, StreamInfo
from muscleinput.sources.reader import Ended, Lost, Message

MOST_INTERRUPTIONS = 10


@runtime_checkable
class Cued(Protocol):
    """A source whose wearer is simulated, and has to be told each cue."""

    def cue(self, name: str, force: float, duration: float) -> object: ...

    def cue_run(self, names: Sequence[str], force: float, beat: float) -> object: ...

    def follow(self, curls: Floats, force: float, duration: float) -> object: ...


class Guide:
    """Hand it each message until `done`. A view draws `session`, and passes on what `on_cue` and `on_news` get."""

    def __init__(
        self, script: Sequence[Cue], source: Source, on_cue: Callable[[Cue], None], on_news: Callable[[str], None]
    ) -> None:
        self.session: Session | None = None
        self.stream: StreamInfo | None = None
        self._script = script
        self._source = source
        self._on_cue = on_cue
        self._on_news = on_news
        self._gate: SignalGate | None = None
        self._told: set[str] = set()

    @property
    def connected(self) -> bool:
        return self._gate is not None

    @property
    def done(self) -> bool:
        return self.session is not None and self.session.cue is None

    def handle(self, message: Message) -> None:
        """Raises once the calibration cannot go on. `session` still holds what was recorded."""
        match message:
            case StreamInfo():
                self._connect(message)
            case Chunk() if self._gate and self.session:
                self._gate.add(message)
                if cue := self.session.feed(message):
                    self._give(cue)
                    self._tell_faults(self._gate.faults)
            case Lost():
                self._gate = None
                self._on_news(f"{message.reason} Waiting for the signal...")
            case Ended() if not self.done:
                raise message.error or SourceError("The signal ended before the last cue", "Use a live source.")
        if self.session and self.session.interruptions >= MOST_INTERRUPTIONS:
            raise SourceError(
                f"The signal broke off {self.session.interruptions} times",
                "Bring the band closer, charge it, and calibrate again.",
            )

    def _connect(self, info: StreamInfo) -> None:
        if self.stream and (info.channels, info.rate) != (self.stream.channels, self.stream.rate):
            raise SourceError(f"{info.name} came back with other channels or another rate", "Calibrate again.")
        self.stream, self._gate = info, SignalGate(info)
        if self.session:
            self._on_news("Connected again. The last cue will be repeated.")
            self.session.interrupt()
        else:
            self._on_news(f"Connected to {info.name} ({info.channels} channels, {info.rate:g} Hz).")
            self.session = Session(self._script, info.channels, info.rate)
        if self.session.cue:
            self._give(self.session.cue)

    def _give(self, cue: Cue) -> None:
        if isinstance(self._source, Cued) and cue.kind == "pose":
            self._source.follow(COURSE[:, None] * MOVEMENTS[cue.names[0]].curls, cue.force, cue.duration)
        elif isinstance(self._source, Cued) and cue.run:
            self._source.cue_run(cue.run, cue.force, BEAT)
        elif isinstance(self._source, Cued) and cue.kind not in ("ready", "count", "beat"):
            for name in cue.names or (cue.kind,):
                self._source.cue(name, cue.force, cue.duration)
        self._on_cue(cue)

    def _tell_faults(self, faults: list[str]) -> None:
        for fault in faults:
            if fault not in self._told:
                self._told.add(fault)
                self._on_news(fault)
