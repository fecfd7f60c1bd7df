"""Write recordings in the project's CSV format, and their labels."""

import csv
import gzip
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

from muscleinput.common.arrays import Floats
from muscleinput.common.files import atomic_write
from muscleinput.errors import RecordingError
from muscleinput.recording.types import Label

FLUSH_SECONDS = 0.5


class RecordingWriter:
    """Writes as it goes. Each flush adds whole rows, in a `.gz` as one member, so a kill leaves a good file."""

    def __init__(
        self, path: Path, channels: int, rate: float, *, overwrite: bool = False, targets: Sequence[str] = ()
    ) -> None:
        self.path = path
        self.samples = 0  # written
        self.position = 0  # samples written or skipped
        self._rate = rate
        self._size = 0
        self._row = "%.6f" + ",%.10g" * channels + ",%.7g" * len(targets) + "\n"
        self._rows = [",".join(["time", *(f"emg{number + 1}" for number in range(channels)), *targets]) + "\n"]
        with self._explained():
            path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("wb" if overwrite else "xb", buffering=0)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def write(self, samples: Floats) -> None:
        """Add (samples, channels and then targets)."""
        for values in samples:
            self._rows.append(self._row % (self.position / self._rate, *values.tolist()))
            self.position += 1
            if len(self._rows) >= FLUSH_SECONDS * self._rate:
                self.flush()
        self.samples += len(samples)

    def skip(self, count: int) -> None:
        """Leave a jump in `time` where samples were lost."""
        self.position += count

    def flush(self) -> None:
        if not self._rows:
            return
        data = "".join(self._rows).encode()
        self._rows.clear()
        if self.path.suffix.lower() == ".gz":
            data = gzip.compress(data, compresslevel=6, mtime=0)
        with self._explained():
            self._append(data)

    def close(self) -> None:
        with self._file:
            self.flush()
            with suppress(OSError):  # a pipe cannot be synced
                os.fsync(self._file.fileno())

    def _append(self, data: bytes) -> None:
        try:
            written = 0
            while written < len(data):
                written += self._file.write(data[written:])
        except OSError:
            with suppress(OSError):  # half a row on a full disk would spoil all that came before
                self._file.truncate(self._size)
            raise
        self._size += len(data)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise
        except OSError as error:
            raise RecordingError(
                f"Cannot write {self.path}: {error.strerror or error}",
                "Choose a new file in a writable folder with free space.",
            ) from error


def write_labels(path: Path, labels: Iterable[Label]) -> None:
    with atomic_write(path) as file:
        table = csv.writer(file, delimiter="\t", lineterminator="\n")
        table.writerow(["onset", "duration", "trial_type", "force"])
        for label in labels:
            force = "n/a" if label.force is None else f"{label.force:g}"
            table.writerow([f"{label.onset:.6f}", f"{label.duration:.6f}", label.name, force])
