"""`muscleinput record`"""

import math
import os
import time
from argparse import ArgumentParser, Namespace
from contextlib import closing
from pathlib import Path

from muscleinput.app.lifetime import Lifetime
from muscleinput.app.listening import listen
from muscleinput.app.recording_arguments import add_recording_arguments, parse_seconds
from muscleinput.app.terminal import printable, tell, write_line
from muscleinput.errors import RecordingError, SourceError
from muscleinput.recording.labels import labels_path
from muscleinput.recording.writer import RecordingWriter
from muscleinput.sources.base import Chunk, SourceOptions, StreamInfo, create_source
from muscleinput.sources.health import Health
from muscleinput.sources.reader import Ended, Lost, Message


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--source", required=True, metavar="SRC", help="one that `muscleinput devices` lists, or sim")
    parser.add_argument("-o", "--output", required=True, metavar="FILE", type=Path, help="NAME.csv or NAME.csv.gz")
    parser.add_argument("--seconds", type=parse_seconds, default=math.inf, metavar="N", help="default: until Ctrl+C")
    parser.add_argument("--overwrite", action="store_true", help="replace the file if it exists")
    add_recording_arguments(parser)


def run(args: Namespace) -> None:
    if os.path.lexists(args.output) and not args.overwrite:
        raise RecordingError(f"{args.output} exists already", "Choose another name, or add --overwrite.")
    scheme, _, address = args.source.partition(":")
    if scheme.lower() == "replay" and os.path.realpath(Path(address).expanduser()) == os.path.realpath(args.output):
        raise RecordingError(f"{args.output} is the file being replayed", "Record to another file.")
    source = create_source(args.source, SourceOptions(rate=args.rate, channels=args.channels))
    take = Take(args.output, args.seconds, overwrite=args.overwrite)
    with Lifetime() as lifetime, closing(listen(source, lifetime, for_ever=True)) as messages, closing(take):
        for message in messages:
            take.handle(message)
            if take.over:
                break
    write_line(printable(take.summary()))
    if labels_path(args.output).exists():
        tell(f"Warning: {labels_path(args.output)} is older, and will be read as this recording's labels.")


class Take:
    """One recording, across any number of links. The file is not touched until there are samples for it."""

    def __init__(self, path: Path, seconds: float, *, overwrite: bool) -> None:
        self.over = False
        self._path = path
        self._seconds = seconds
        self._overwrite = overwrite
        self._link: tuple[StreamInfo, Health] | None = None
        self._writer: RecordingWriter | None = None
        self._heard_at = 0.0
        self._reconnected = False

    def handle(self, message: Message | None) -> None:
        match message:
            case StreamInfo():
                self._connect(message)
            case Chunk() if self._link and len(message.samples):
                self._write(message, *self._link)
            case Lost():
                tell(f"{message.reason} Waiting for the signal...")
            case Ended():
                if message.error:
                    raise message.error
                self.over = True
            case _ if self._writer and self._link:
                self._writer.flush()
                seconds = self._writer.position / self._link[0].rate + self._silence()
                self.over = seconds > self._seconds + 1  # a last packet may be late, but a lost link must not hold us

    def close(self) -> None:
        if self._writer:
            self._writer.close()

    def summary(self) -> str:
        if not (self._writer and self._link):
            return "No samples came, so nothing was written."
        info, writer = self._link[0], self._writer
        lost = writer.position - writer.samples
        saved = f"Saved {self._path}: {writer.samples / info.rate:.1f} s of {info.channels} channels"
        return f"{saved}; {lost / info.rate:.2f} s more were lost" if lost else saved

    def _connect(self, info: StreamInfo) -> None:
        if self._writer and self._link and (info.channels, info.rate) != (self._link[0].channels, self._link[0].rate):
            raise SourceError(
                f"{info.name} came back with other channels or another rate", f"{self._path} holds what came before."
            )
        self._link = info, Health(info)
        self._reconnected = self._writer is not None
        tell(f"Recording {info.name} ({info.channels} channels, {info.rate:g} Hz). Ctrl+C stops.")

    def _write(self, chunk: Chunk, info: StreamInfo, health: Health) -> None:
        if self._writer is None:
            self._writer = RecordingWriter(self._path, info.channels, info.rate, overwrite=self._overwrite)
        elif self._reconnected:  # no sample count spans two links, so the clock has to say how long it was
            self._writer.skip(max(round(self._silence() * info.rate) - len(chunk.samples), chunk.lost, 1))
        else:
            self._writer.skip(chunk.lost)
        self._reconnected, self._heard_at = False, time.time()
        room = max(self._seconds * info.rate - self._writer.position, 0)
        self.over = len(chunk.samples) >= room
        self._writer.write(chunk.samples[: round(room)] if self.over else chunk.samples)
        for news in health.add(chunk):
            tell(news)

    def _silence(self) -> float:
        return time.time() - self._heard_at  # the monotonic clock stands still while the computer sleeps
