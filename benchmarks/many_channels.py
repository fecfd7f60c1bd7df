"""The share of a core that `muscleinput run` takes for 64 channels at 2 kHz, live. Not for Windows.

The simulated signal is made beforehand and replayed at its own pace, so that making it is not charged to the run.

usage: python -m benchmarks.many_channels
"""

import sys
import tempfile
from pathlib import Path

from benchmarks.common import cost_of, verdict, write_looped
from muscleinput.model_file.archive import save_model
from muscleinput.sources.simulator import Settings, simulated_calibration
from muscleinput.training.fit import train

ARM = Settings(channels=64, rows=4, rate=2000)
LEAD, SECONDS, BUDGET = 3, 20, 0.25


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        recording, model = Path(folder, "grid.csv"), Path(folder, "model")
        save_model(train([simulated_calibration(0, ARM)]), model)
        emg, costs = simulated_calibration(1, ARM).emg, []
        options = ("--profile", "desktop", "--dry-run", "--unlocked", "--no-tray")
        for seconds in (LEAD, LEAD + SECONDS):
            write_looped(recording, emg, ARM.rate, seconds)
            costs.append(cost_of("run", "--source", f"replay:{recording}", "--model", model, *options))
    short, long = costs
    share, actions = (long.cpu_seconds - short.cpu_seconds) / SECONDS, len(long.output.splitlines())
    print(f"Data: simulated taps, {ARM.channels} channels at {ARM.rate:g} Hz, {LEAD + SECONDS} s; {actions} actions")
    print(f"{long.cpu_seconds:.2f} s of CPU in all, and {short.cpu_seconds:.2f} s to start and run for {LEAD} s")
    print(f"{share:.1%} of a core over the other {SECONDS} s, reading the file included")
    return int(not verdict(f"at most {BUDGET:.0%} of a core", actions > 0 and share <= BUDGET))


if __name__ == "__main__":
    sys.exit(main())
