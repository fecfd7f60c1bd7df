"""What the speed benchmarks share: real taps, files to give the command line, and verdicts."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from muscleinput.common.arrays import Floats
from muscleinput.recording.reader import read_recording
from muscleinput.recording.types import Recording

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"
TAPS = "real EMG, spliced (the corpus's taps/a: 8 channels at 200 Hz)"


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    output: str


def taps() -> tuple[Recording, Recording]:
    """A calibration, and a later recording of the same wearing."""
    if not CORPUS.is_dir():
        raise SystemExit(f"This benchmark needs the corpus in {CORPUS}")
    return read_recording(CORPUS / "taps/a-train.csv.gz"), read_recording(CORPUS / "taps/a-test.csv.gz")


def write_looped(path: Path, emg: Floats, rate: float, seconds: float) -> None:
    """A recording of that length, which starts over as often as it must."""
    rows = [",".join(f"{value:.6g}" for value in row) for row in emg.tolist()]
    with path.open("w") as file:
        print("time", *(f"emg{number + 1}" for number in range(emg.shape[1])), sep=",", file=file)
        file.writelines(f"{count / rate:.4f},{rows[count % len(rows)]}\n" for count in range(round(seconds * rate)))


def cost_of(*words: object) -> Cost:
    """Of one muscleinput command, as a whole process."""
    command = [sys.executable, "-m", "muscleinput", *map(str, words)]
    before, start = os.times(), time.perf_counter()
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    seconds, after = time.perf_counter() - start, os.times()
    cpu_seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return Cost(seconds, cpu_seconds, output)


def verdict(claim: str, met: bool) -> bool:
    print(f"{'met   ' if met else 'MISSED'} {claim}")
    return met
