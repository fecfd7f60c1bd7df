"""Recordings in any known format, whole or block by block."""

from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.errors import RecordingError
from muscleinput.recording import limits
from muscleinput.recording.delimited import open_delimited
from muscleinput.recording.edf import open_edf
from muscleinput.recording.file import Block, RecordingFile
from muscleinput.recording.labels import find_labels, read_labels
from muscleinput.recording.lines import unreadable
from muscleinput.recording.types import Label, Recording

_LONGEST_FILLED_GAP = 0.1  # seconds
_RATES = (1, 1e6)


def open_recording(path: str | PathLike[str], rate: float | None = None, channels: str | None = None) -> RecordingFile:
    """Tell the format by the file's content. `rate` and `channels` overrule what it shows."""
    path = Path(path)
    try:
        if path.exists() and not path.is_file():
            raise RecordingError(f"{path} is not a file", "Name a recording, not a folder or a pipe.")
        limits.check_size(path, path.stat().st_size, limits.FILE_BYTES)
        file = _open_format(path, rate, channels)
    except OSError as error:
        raise unreadable(path, error) from error
    if not _RATES[0] <= file.rate <= _RATES[1]:
        raise RecordingError(f"{path}: {file.rate:g} Hz is not a rate of EMG", "Give the right one with --rate.")
    return file


def _open_format(path: Path, rate: float | None, channels: str | None) -> RecordingFile:
    with path.open("rb") as file:
        head = file.read(256)
    if head.startswith((b"0       ", b"\xffBIOSEMI")) and b"\n" not in head:
        return open_edf(path, rate, channels)
    if head.startswith(b"XDF:"):
        from muscleinput.recording.xdf import open_xdf

        return open_xdf(path, rate, channels)
    if head.startswith(b"MATLAB") and head[126:128] in (b"IM", b"MI"):
        from muscleinput.recording.mat import open_mat  # imports scipy

        return open_mat(path, rate, channels)
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise RecordingError(f"{path} is a workbook or a zip archive", "Save the sheet as CSV, or unpack the archive.")
    return open_delimited(path, rate, channels)


def labels_of(file: RecordingFile) -> tuple[Label, ...]:
    """Those of the label file if there is one, or else those inside the recording."""
    beside = find_labels(file.path)
    return read_labels(beside) if beside else file.own_labels()


def labels_shift(file: RecordingFile) -> float:
    """What to add to the times of the file's blocks to put them on the clock of its labels."""
    labels = labels_of(file) if file.start else ()
    if not labels:
        return 0.0
    ends = np.fromiter((time for block in file.blocks() for time in (block.time[0], block.time[-1])), float)
    return _label_origin(labels, file.start, ends[-1] - ends[0]) - float(ends[0])


def read_recording(path: str | PathLike[str], *, rate: float | None = None, channels: str | None = None) -> Recording:
    """Read a whole recording with its labels. Short gaps become NaN; long ones are closed, and labels move along."""
    file = open_recording(path, rate, channels)
    labels = labels_of(file)
    blocks = list(_filled_blocks(file))
    times = np.concatenate([block.time for block in blocks])
    times -= times[0]
    if labels and all(label.onset > times[-1] + max(file.start, 0) for label in labels):
        raise RecordingError(
            f"The labels of {path} begin at {labels[0].onset:g} s, but it lasts {times[-1]:g} s",
            "Give onsets in seconds, or name their unit in the header, as in onset_ms.",
        )
    return Recording(
        emg=np.concatenate([block.emg for block in blocks]),
        rate=file.rate,
        labels=_place_labels(labels, times + _label_origin(labels, file.start, times[-1]), file.rate),
        targets={name: np.concatenate([block.targets[name] for block in blocks]) for name in file.target_names},
        name=str(path),
    )


def _filled_blocks(file: RecordingFile) -> Iterator[Block]:
    samples = 0
    for block in file.blocks():
        filled = block.lost if block.lost <= _LONGEST_FILLED_GAP * file.rate else 0
        samples += filled + len(block.time)
        limits.check_size(file.path, 8 * samples * (1 + file.channels + len(block.targets)), limits.IN_MEMORY_BYTES)
        if filled:
            times = block.time[0] + np.arange(-filled, 0) / file.rate
            missing = np.full((filled, file.channels), np.nan)
            yield Block(times, missing, dict.fromkeys(block.targets, missing[:, 0]))
        yield block


def _label_origin(labels: tuple[Label, ...], start: float, duration: float) -> float:
    """The time of the first sample on the labels' clock: the file's first stamp, unless 0 fits more of them."""
    return max((start, 0.0), key=lambda origin: sum(0 <= label.onset - origin <= duration for label in labels))


def _place_labels(labels: tuple[Label, ...], times: Floats, rate: float) -> tuple[Label, ...]:
    """Move labels from the clock of `times`, one a sample, to that of the count. Those inside a gap are dropped."""
    shifts = times - np.arange(len(times)) / rate
    if np.ptp(shifts) < 0.5 / rate:
        return tuple(replace(label, onset=label.onset - float(times[0])) for label in labels)
    placed = []
    for label in labels:
        first, end = np.searchsorted(times, [label.onset - 0.5 / rate, label.end - 0.5 / rate]).tolist()
        if first in (0, len(times)):
            shift = float(shifts[min(first, len(times) - 1)])
            stop = end / rate if 0 < end < len(times) else label.end - shift
            placed.append(replace(label, onset=label.onset - shift, duration=max(stop - label.onset + shift, 0)))
        elif times[first] <= label.end + 1 / rate:
            placed.append(replace(label, onset=first / rate, duration=(end - first) / rate))
    return tuple(placed)
