"""XDF, as LabRecorder writes it. pyxdf reads the whole file into memory."""

from pathlib import Path
from typing import Any

import numpy as np

from muscleinput.common.plugins import require
from muscleinput.errors import RecordingError
from muscleinput.recording import limits
from muscleinput.recording.clock import read_clock
from muscleinput.recording.columns import choose_emg
from muscleinput.recording.file import RecordingFile, array_blocks
from muscleinput.recording.labels import gestures
from muscleinput.recording.types import Label

Stream = dict[str, Any]


def open_xdf(path: Path, rate: float | None, channels: str | None) -> RecordingFile:
    limits.check_size(path, path.stat().st_size, limits.IN_MEMORY_BYTES)
    pyxdf = require("pyxdf", package="pyxdf", feature="Reading XDF")
    try:
        with path.open("rb") as file:
            streams = [stream for stream in pyxdf.load_xdf(file)[0] if len(stream["time_stamps"])]
    except Exception as error:  # pyxdf passes on whatever its parsers raise
        raise RecordingError(f"{path} is a damaged XDF file ({error})", "Copy it again from its source.") from error
    markers = [stream for stream in streams if _field(stream, "channel_format") == "string"]
    signals = [stream for stream in streams if _field(stream, "channel_format") != "string"]
    signals = (
        [stream for stream in signals if "emg" in (_field(stream, "type") + _field(stream, "name")).lower()]
        or [stream for stream in signals if float(_field(stream, "nominal_srate") or 0)]
        or signals
    )
    if not signals:
        raise RecordingError(f"{path} has no signal stream with samples", "Record it again, with the EMG ticked.")
    stream, names, chosen = _choose(path, signals, channels)
    stamps = stream["time_stamps"]
    clock = read_clock(stamps, 1.0, rate or float(_field(stream, "nominal_srate") or 0))
    if clock is None or not chosen:
        raise RecordingError(f"{path} does not show its rate or its EMG", "Give --rate and --channels.")
    emg = stream["time_series"][:, chosen]
    # A marker goes to the sample that shares its stamp, so pauses and drift do not move it.
    labels = gestures(
        Label(float(np.searchsorted(stamps, stamp)) / clock.rate, 0.0, texts[0])
        for marker in markers
        for stamp, texts in zip(marker["time_stamps"], marker["time_series"], strict=True)
        if texts and stamps[0] <= stamp <= stamps[-1]
    )
    return RecordingFile(
        path,
        "XDF",
        clock.rate,
        tuple(names[place] for place in chosen),
        lambda: array_blocks(emg, clock.rate, {}),
        own_labels=lambda: labels,
    )


def _choose(path: Path, signals: list[Stream], channels: str | None) -> tuple[Stream, list[str], list[int]]:
    """Among several streams, `--channels` gives a stream's name, then perhaps a colon and its channels."""
    if len(signals) > 1:
        wanted, _, rest = (channels or "").partition(":")
        named = [stream for stream in signals if _field(stream, "name").casefold() == wanted.casefold()]
        if not named:
            found = ", ".join(repr(_field(stream, "name")) for stream in signals)
            raise RecordingError(
                f"{path} has several signal streams: {found}", "Choose one with --channels NAME or --channels NAME:1-8."
            )
        signals, channels = named, rest or None
    stream = signals[0]
    count = stream["time_series"].shape[1]
    try:
        names = [str(one["label"][0]) for one in stream["info"]["desc"][0]["channels"][0]["channel"]]
    except (LookupError, TypeError):
        names = []
    if len(names) != count:
        names = [f"emg{number + 1}" for number in range(count)]
    return stream, names, choose_emg(names, channels)


def _field(stream: Stream, name: str) -> str:
    return str((stream["info"].get(name) or [""])[0] or "")
