"""Time `muscleinput --help`, and `train` on a minute of simulated signal, as whole processes."""

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from muscleinput.recording.labels import labels_path
from muscleinput.sources.simulator import simulated_calibration


def write_calibration(path: Path) -> None:
    recording = simulated_calibration()
    header = ",".join(["time", *(f"emg{number + 1}" for number in range(recording.channels))])
    table = np.column_stack([np.arange(len(recording.emg)) / recording.rate, recording.emg])
    np.savetxt(path, table, fmt="%.3f", delimiter=",", header=header, comments="")
    rows = "".join(f"{label.onset}\t{label.duration}\t{label.name}\n" for label in recording.labels)
    labels_path(path).write_text(f"onset\tduration\ttrial_type\n{rows}")


def seconds_taken(arguments: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "muscleinput", *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    runs = parser.parse_args().runs
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        recording = Path(folder, "minute.csv")
        write_calibration(recording)
        for arguments, budget in ((["--help"], 0.3), (["train", str(recording), "-o", f"{folder}/model"], 15.0)):
            seconds_taken(arguments)  # fills the bytecode and disk caches
            times = [seconds_taken(arguments) for _ in range(runs)]
            median = statistics.median(times)
            missed |= median > budget
            print(f"{arguments[0]:8}median {median:.2f} s ({min(times):.2f} to {max(times):.2f}), budget {budget} s")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
