"""The one life cycle of every source: open, read until it ends or fails, close. It may then be opened again."""

from dataclasses import dataclass
from typing import Protocol

from muscleinput import plugins
from muscleinput.arrays import Floats


@dataclass(frozen=True)
class SourceOptions:
    """What the command line may settle for a source."""

    fast: bool = False  # a replay or simulation does not wait between samples
    rate: float | None = None
    channels: str | None = None  # as the user typed it: "1-4,7", or names


@dataclass(frozen=True)
class StreamInfo:
    name: str
    channels: int
    rate: float
    paced: bool = True  # False: samples come as fast as they are taken, so none may be dropped as stale
    full_scale: float | None = None  # the magnitude at which the device clips, where known


@dataclass(frozen=True, eq=False)
class Chunk:
    """`samples` is (samples, channels); `lost` counts those known to be missing just before them."""

    samples: Floats
    lost: int = 0


class EndOfStream(Exception):
    """A finite source has given its last sample."""


class Source(Protocol):
    """Made as `Source(address, options)`, where `address` is what follows the colon of `--source`, or ""."""

    def open(self) -> StreamInfo:
        """Connect within a bounded time, or raise SourceError."""

    def read(self, timeout: float) -> Chunk | None:
        """Return samples as soon as there are any, or None after `timeout`. Raise EndOfStream or SourceError."""

    def close(self) -> None:
        """Let go of the device. Safe at any time, and more than once."""


def create_source(spec: str, options: SourceOptions | None = None) -> Source:
    """Make the source that `spec` names, such as `sim` or `replay:taps.csv`. It is not yet open."""
    scheme, _, address = spec.partition(":")
    source: Source = plugins.load("sources", scheme.strip().lower())(address, options or SourceOptions())
    return source
