"""A recording on disk, as the reader of each format presents it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.recording.types import Label

BLOCK_SAMPLES = 4096


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive samples. `emg` is (samples, channels); `time`, in seconds, and each target are (samples,)."""

    time: Floats
    emg: Floats
    targets: dict[str, Floats]
    lost: int = 0  # samples missing just before these


@dataclass(frozen=True, eq=False)
class RecordingFile:
    """Each call of `blocks` starts over, and gives no empty block."""

    path: Path
    format: str
    rate: float
    channel_names: tuple[str, ...]
    blocks: Callable[[], Iterator[Block]]
    target_names: tuple[str, ...] = ()
    start: float = 0.0  # the first stamp, in seconds on the file's clock
    own_labels: Callable[[], tuple[Label, ...]] = field(default=tuple)  # in seconds from the first sample

    @property
    def channels(self) -> int:
        return len(self.channel_names)


def array_blocks(emg: Floats, rate: float, targets: dict[str, Floats]) -> Iterator[Block]:
    for first in range(0, len(emg), BLOCK_SAMPLES):
        part = slice(first, first + BLOCK_SAMPLES)
        samples = emg[part].astype(float)
        time = (first + np.arange(len(samples))) / rate
        yield Block(time, samples, {name: values[part].astype(float) for name, values in targets.items()})
