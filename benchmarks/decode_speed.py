"""Time `muscleinput decode`, with events and frames, as a whole process on five minutes of real taps.

usage: python -m benchmarks.decode_speed
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.common import TAPS, cost_of, taps, verdict, write_looped
from muscleinput.model_file.archive import save_model
from muscleinput.training.fit import train

SECONDS, RUNS, LEAST_SPEED = 300, 5, 100


def main() -> int:
    calibration, test = taps()
    with tempfile.TemporaryDirectory() as folder:
        recording, model, events, frames = (Path(folder, name) for name in ("taps.csv", "model", "e.tsv", "f.csv"))
        save_model(train([calibration]), model)
        write_looped(recording, test.emg, test.rate, SECONDS)
        words = ("decode", recording, "--model", model, "--events", events, "--frames", frames)
        cost_of(*words)  # fills the bytecode and disk caches
        seconds, cpu_seconds, _ = sorted(cost_of(*words) for _ in range(RUNS))[RUNS // 2]
        presses, steps = (len(path.read_text().splitlines()) - 1 for path in (events, frames))
    print(f"Data: {TAPS}, looped to {SECONDS} s; {presses} presses and {steps} frames")
    print(
        f"median of {RUNS} runs: {seconds:.2f} s ({cpu_seconds:.2f} s of CPU), {SECONDS / seconds:.0f} times real time"
    )
    return int(not verdict(f"at least {LEAST_SPEED} times real time", presses > 0 and SECONDS / seconds >= LEAST_SPEED))


if __name__ == "__main__":
    sys.exit(main())
