"""`lsl[:NAME]`: a Lab Streaming Layer stream, by name, or else the first of type EMG."""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from muscleinput import plugins
from muscleinput.errors import SourceError
from muscleinput.sources.base import Chunk, SourceOptions, StreamInfo

CONNECT_TIMEOUT = 5.0  # seconds, to find the stream and again to subscribe
BUFFER = 2  # seconds; liblsl's own 360 would replay old gestures after a stall
_POLL = 0.02
_QUIET = "[log]\nlevel = -3\n"  # fatal errors only; the others reach the user as a SourceError


def load_pylsl() -> Any:
    """Import pylsl, and keep its log off the terminal unless the user has configured it."""
    pylsl = plugins.require("pylsl", package="pylsl", feature="Lab Streaming Layer")
    if not _has_config():  # ours would replace the user's whole, network settings and all
        with suppress(NotImplementedError):  # a system liblsl older than 1.17.7 stays talkative
            pylsl.set_config_content(_QUIET)
    return pylsl


def _has_config() -> bool:
    folders = (Path(), Path.home() / "lsl_api", Path("/etc/lsl_api"))
    return bool(os.environ.get("LSLAPICFG")) or any((folder / "lsl_api.cfg").exists() for folder in folders)


class LslSource:
    def __init__(self, address: str = "", options: SourceOptions | None = None) -> None:
        self._name = address
        self._options = options or SourceOptions()
        self._inlet: Any = None

    def open(self) -> StreamInfo:
        self.close()
        pylsl = load_pylsl()
        stream = self._find(pylsl)
        name, rate = stream.name(), self._options.rate or stream.nominal_srate()
        if stream.channel_format() == pylsl.cf_string:
            raise SourceError(f"The LSL stream {name!r} carries text, not EMG", "Choose another with lsl:NAME.")
        if rate <= 0:
            raise SourceError(f"The LSL stream {name!r} states no sample rate", "Set one in the program that sends it.")
        # With recovery, liblsl would hide a lost link, and a held key would stay down.
        inlet = pylsl.StreamInlet(stream, max_buflen=BUFFER, recover=False)
        try:
            inlet.open_stream(CONNECT_TIMEOUT)
        except RuntimeError as error:  # the base of all pylsl's errors
            raise SourceError(
                f"The LSL stream {name!r} was found but does not answer",
                "Check that its program still runs, and that no firewall blocks TCP ports 16572 to 16603.",
            ) from error
        self._inlet = inlet
        return StreamInfo(f"LSL stream {name!r}", stream.channel_count(), rate)

    def read(self, timeout: float) -> Chunk | None:
        inlet = self._inlet
        if inlet is None:
            raise SourceError("The LSL stream is not open")
        try:
            samples, _ = inlet.pull_chunk(timeout, min_samples=1, as_numpy=True)
        except RuntimeError as error:
            raise SourceError("The LSL stream was lost", "Check the program that sends it, and the network.") from error
        return Chunk(samples.astype(np.float64)) if len(samples) else None

    def close(self) -> None:
        inlet, self._inlet = self._inlet, None
        if inlet is not None:
            inlet.close_stream()

    def _find(self, pylsl: Any) -> Any:
        # Matching here, not in liblsl's query language, lets a name hold quotes and an error list the others.
        resolver = pylsl.ContinuousResolver()
        deadline = time.monotonic() + CONNECT_TIMEOUT
        while True:
            streams = resolver.results()
            for stream in streams:
                if (stream.name() == self._name) if self._name else (stream.type().upper() == "EMG"):
                    return stream
            if time.monotonic() >= deadline:
                raise self._not_found(sorted({stream.name() for stream in streams}))
            time.sleep(_POLL)

    def _not_found(self, others: list[str]) -> SourceError:
        wanted = f"named {self._name!r}" if self._name else "of type EMG"
        remedy = (
            f"Choose one with lsl:NAME. In reach: {', '.join(map(repr, others))}."
            if others
            else "Start the program that sends it, on this computer or this network."
        )
        return SourceError(f"No LSL stream {wanted} was found", remedy)
