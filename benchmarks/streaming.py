"""Time and peak memory of `info` and `decode` at one and ten times the length, on simulated data. Not for Windows."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

_MAKE = """
import sys, numpy as np
from muscleinput.sources.simulator import simulated_calibration
recording, folder = simulated_calibration(), sys.argv[1]
header = ",".join(["time", *(f"emg{n + 1}" for n in range(recording.channels))])
for name, seconds in (("calibration", recording.duration), ("5", 300), ("50", 3000)):
    count = np.arange(round(seconds * recording.rate))
    table = np.column_stack([count / recording.rate, recording.emg[count % len(recording.emg)]])
    np.savetxt(f"{folder}/{name}.csv", table, ["%.3f"] + ["%d"] * recording.channels, ",", header=header, comments="")
with open(f"{folder}/calibration.events.tsv", "w") as file:
    rows = (f"{label.onset},{label.duration},{label.name}" for label in recording.labels)
    print("onset,duration,trial_type", *rows, sep="\\n", file=file)
"""


def measure(*words: str) -> str:
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "muscleinput", *words], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"muscleinput {words[0]} failed")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return f"{time.perf_counter() - start:6.2f} s {usage.ru_utime + usage.ru_stime:6.2f} s of CPU {megabytes:5.0f} MB"


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # In a process of its own, because a child's peak memory starts from its parent's.
        subprocess.run([sys.executable, "-c", _MAKE, name], check=True)
        model, frames = str(folder / "model"), str(folder / "frames.csv")
        measure("train", str(folder / "calibration.csv"), "-o", model)
        for minutes in (5, 50):
            path = str(folder / f"{minutes}.csv")
            print(f"info   {minutes:2} min", measure("info", path))
            print(f"decode {minutes:2} min", measure("decode", path, "--model", model, "--frames", frames))


if __name__ == "__main__":
    main()
