"""320 channels at 2048 Hz through `hd-cnn`: training on a minute, and the live engine at its own pace. Not for Windows.

The simulated signal is made beforehand and played from memory, so that making it is not charged to the engine.

usage: python -m benchmarks.hd_live
"""

import resource
import sys
import time
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.common import verdict
from muscleinput.decoding.events import Frame
from muscleinput.decoding.model import Model
from muscleinput.engine.engine import Engine
from muscleinput.profiles.loader import load_profile
from muscleinput.recording.types import Recording
from muscleinput.sources.base import Chunk, EndOfStream, StreamInfo
from muscleinput.sources.pacing import Pacer
from muscleinput.sources.simulator import Settings, simulated_calibration
from muscleinput.training.fit import train_networks
from muscleinput.training.networks import require_torch
from muscleinput.training.networks.options import NetworkOptions

ARM = Settings(channels=320, rows=8, rate=2048)  # eight rings of 40
SECONDS, OUTPUTS_PER_SECOND, MOST_TRAINING_SECONDS = 20, 32, 300


class Playing:
    """A source that has its samples ready."""

    def __init__(self, recording: Recording) -> None:
        self._left = recording.emg[: round(SECONDS * recording.rate)]
        self._pacer = Pacer(recording.rate)
        self.start = 0.0

    def open(self) -> StreamInfo:
        return StreamInfo("simulated grids", ARM.channels, ARM.rate)

    def read(self, timeout: float) -> Chunk | None:
        if not len(self._left):
            raise EndOfStream
        self.start = self.start or time.monotonic()
        due, self._left = np.split(self._left, [self._pacer.take(timeout, len(self._left))])
        return Chunk(due) if len(due) else None

    def close(self) -> None:
        """Nothing is held."""


def on_grids(seed: int) -> Recording:
    """With its channels numbered as five grids of 8 by 8, side by side round the arm."""
    rings = simulated_calibration(seed, ARM, targets=True)
    return replace(rings, emg=rings.emg[:, np.arange(ARM.channels).reshape(8, 5, 8).swapaxes(0, 1).ravel()])


def judge_live(model: Model, test: Recording) -> bool:
    source = Playing(test)
    seen: list[tuple[Frame, float]] = []
    engine = Engine(source, model, load_profile("piano"))
    engine.hooks.frame.append(lambda frame: seen.append((frame, time.monotonic())))
    before = time.process_time()
    with engine:
        engine.wait()
    share, lost = (time.process_time() - before) / SECONDS, engine.status().lost
    frames = [frame for frame, _ in seen if frame.targets]
    middle, late = np.percentile([1000 * (now - source.start - frame.time) for frame, now in seen], [50, 99])
    told = np.array([[frame.targets[name] for name in model.targets] for frame in frames])
    rows = [round(frame.time * ARM.rate) for frame in frames]
    truth = np.column_stack([test.targets[name][rows] for name in model.targets])
    r = np.mean([np.corrcoef(pair)[0, 1] for pair in zip(told.T, truth.T, strict=True) if np.ptp(pair[1])])
    # Forces are not smoothed, so they change only when the network has run.
    forces = told[:, [name.startswith("force") for name in model.targets]]
    pace = (1 + np.diff(forces, axis=0).any(axis=1).sum()) / SECONDS
    print(f"Live for {SECONDS} s: {pace:.1f} outputs a second, {share:.1%} of a core, {lost} samples dropped")
    print(f"From a sample to its frame: median {middle:.1f} ms, 99th percentile {late:.1f} ms")
    print(f"r {r:.2f} with the simulator's {told.shape[1]} angles and forces, which shows only that it learnt")
    return verdict(
        f"{OUTPUTS_PER_SECOND} outputs a second in real time", round(pace) == OUTPUTS_PER_SECOND and not lost
    )


def main() -> int:
    require_torch()
    threadpool_limits(1)
    calibration = on_grids(0)
    print(f"Data: simulated, {ARM.channels} channels at {ARM.rate:g} Hz", flush=True)
    before = time.process_time()
    model = train_networks([calibration], NetworkOptions(("hd-cnn",), grid="8x8"))
    seconds = time.process_time() - before
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    print(f"Training on {calibration.duration:.0f} s, taps included: {seconds:.0f} s of CPU, {peak:.1f} GB", flush=True)
    quick = verdict(f"training within {MOST_TRAINING_SECONDS} s", seconds <= MOST_TRAINING_SECONDS)
    return int(not (judge_live(model, on_grids(1)) and quick))


if __name__ == "__main__":
    sys.exit(main())
