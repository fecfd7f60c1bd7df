"""Recordings in the project's CSV format, whole or block by block."""

import gzip
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from os import PathLike
from pathlib import Path

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.errors import RecordingError
from muscleinput.recording.labels import labels_path, read_labels
from muscleinput.recording.types import Recording

_BLOCK_ROWS = 4096
_FORMAT_HINT = "A recording is CSV with the columns time, emg1, emg2 and so on."


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive samples. `emg` is (samples, channels); `time`, in seconds, and each target are (samples,)."""

    time: Floats
    emg: Floats
    targets: dict[str, Floats]


class RecordingFile:
    def __init__(self, path: Path, rate: float | None) -> None:
        self.path = path
        first = next(self.blocks(), None)
        if first is None or len(first.time) < 2:
            raise RecordingError(f"{path} is empty: it has no samples", "Record it again.")
        if first.time[-1] <= first.time[0]:
            raise RecordingError(f"{path}: time does not advance", _FORMAT_HINT)
        self.channels = first.emg.shape[1]
        self.rate = rate or round(float((len(first.time) - 1) / (first.time[-1] - first.time[0])), 2)

    def blocks(self) -> Iterator[Block]:
        try:
            with (gzip.open if self.path.suffix == ".gz" else open)(self.path, "rt", encoding="utf-8-sig") as file:
                names = file.readline().strip().split(",")
                while lines := [line for line in islice(file, _BLOCK_ROWS) if line.strip()]:
                    yield self._block(dict(zip(names, np.loadtxt(lines, delimiter=",", ndmin=2).T, strict=True)))
        except (OSError, EOFError, ValueError, zlib.error) as error:
            raise RecordingError(f"Cannot read {self.path}: {error}", _FORMAT_HINT) from error

    def _block(self, columns: dict[str, Floats]) -> Block:
        emg = [values for name, values in columns.items() if name.startswith("emg")]
        if not emg or "time" not in columns:
            raise RecordingError(f"{self.path} lacks a time or EMG column", _FORMAT_HINT)
        targets = {name: values for name, values in columns.items() if name.startswith(("force", "angle_", "pos_"))}
        return Block(columns["time"], np.column_stack(emg), targets)


def open_recording(path: str | PathLike[str], rate: float | None = None, channels: str | None = None) -> RecordingFile:
    return RecordingFile(Path(path), rate)


def read_recording(path: str | PathLike[str], *, rate: float | None = None, channels: str | None = None) -> Recording:
    """Read a whole recording, with the labels that lie beside it."""
    file = open_recording(path, rate, channels)
    blocks = list(file.blocks())
    sidecar = labels_path(file.path)
    return Recording(
        emg=np.concatenate([block.emg for block in blocks]),
        rate=file.rate,
        labels=read_labels(sidecar) if sidecar.exists() else (),
        targets={name: np.concatenate([block.targets[name] for block in blocks]) for name in blocks[0].targets},
        name=str(path),
    )
