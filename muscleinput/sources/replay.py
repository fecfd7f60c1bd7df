"""`replay:FILE`: a recording, played as if it were live."""

from collections.abc import Generator
from pathlib import Path

import numpy as np

from muscleinput.arrays import Floats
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
        self._playing: tuple[Generator[Floats, None, None], Pacer] | None = None
        self._unplayed: Floats = np.empty((0, 0))

    def open(self) -> StreamInfo:
        self.close()
        file = open_recording(self._path, rate=self._options.rate, channels=self._options.channels)
        blocks = (block.emg for block in file.blocks() if len(block.emg))
        self._playing = blocks, Pacer(file.rate, fast=self._options.fast)
        return StreamInfo(f"replay of {self._path.name}", file.channels, file.rate, paced=not self._options.fast)

    def read(self, timeout: float) -> Chunk | None:
        if self._playing is None:
            raise SourceError(f"The replay of {self._path} is not open")
        blocks, pacer = self._playing
        if not len(self._unplayed):
            block = next(blocks, None)
            if block is None:
                raise EndOfStream
            self._unplayed = block
        count = pacer.take(timeout, limit=len(self._unplayed))
        samples, self._unplayed = self._unplayed[:count], self._unplayed[count:]
        return Chunk(samples) if count else None

    def close(self) -> None:
        playing, self._playing = self._playing, None
        self._unplayed = np.empty((0, 0))
        if playing:
            playing[0].close()
