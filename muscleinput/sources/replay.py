"""`replay:FILE`: a recording, played as if it were live."""

from collections.abc import Generator
from pathlib import Path

from muscleinput.errors import SourceError
from muscleinput.recording.reader import open_recording
from muscleinput.sources.base import Chunk, EndOfStream, SourceOptions, StreamInfo
from muscleinput.sources.pacing import Pacer


class ReplaySource:
    """Holds one block of the file at a time, however long it is. Opening it again starts over."""

    def __init__(self, address: str, options: SourceOptions | None = None) -> None:
        if not address:
            raise SourceError("A replay needs a file", "Name it after the colon, as in replay:taps.csv")
        self._path = Path(address).expanduser()  # no shell expands a ~ that follows the colon
        self._options = options or SourceOptions()
        self._playing: tuple[Generator[Chunk, None, None], Pacer] | None = None
        self._unplayed: Chunk | None = None

    def open(self) -> StreamInfo:
        self.close()
        file = open_recording(self._path, rate=self._options.rate, channels=self._options.channels)
        blocks = (Chunk(block.emg, block.lost) for block in file.blocks())
        self._playing = blocks, Pacer(file.rate, fast=self._options.fast)
        return StreamInfo(f"replay of {self._path.name}", file.channels, file.rate, paced=not self._options.fast)

    def read(self, timeout: float) -> Chunk | None:
        if self._playing is None:
            raise SourceError(f"The replay of {self._path} is not open")
        blocks, pacer = self._playing
        block = self._unplayed = self._unplayed or next(blocks, None)
        if block is None:
            raise EndOfStream
        count = pacer.take(timeout, limit=len(block.samples))
        if not count:
            return None
        self._unplayed = Chunk(block.samples[count:]) if count < len(block.samples) else None
        return Chunk(block.samples[:count], block.lost)

    def close(self) -> None:
        playing, self._playing = self._playing, None
        self._unplayed = None
        if playing:
            playing[0].close()
