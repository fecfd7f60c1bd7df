"""Time one decoder step on real taps, in turns with LibEMG's features and prediction for one window.

usage: python -m benchmarks.decoder_step
"""

import sys
import time
from collections import defaultdict

import numpy as np

from benchmarks.common import TAPS, taps, verdict
from benchmarks.libemg_rival import GROUPS, VERSION, libemg
from muscleinput.common.arrays import Floats
from muscleinput.decoding.decoder import Decoder
from muscleinput.training.fit import train

ROUNDS = 3
STEPS_PER_TURN = 200  # short turns, so that a passing load on the machine slows both sides alike
MYO_PACKET = 2  # samples
STEP, REST, BURST, SHORT = "step", "step at rest", "step in a burst", "packet that ends no step"

Times = dict[str, list[float]]


def time_pushes(decoder: Decoder, emg: Floats, size: int) -> Times:
    times = defaultdict(list)
    for first in range(0, len(emg), size):
        samples = emg[first : first + size]
        start = time.perf_counter()
        frames = decoder.push(samples)
        seconds = time.perf_counter() - start
        times[SHORT if not frames else BURST if any(frames[0].scores.values()) else REST].append(seconds)
    return times


def main() -> int:
    calibration, test = taps()
    model = train([calibration])
    hop, turn = model.signal.hop, STEPS_PER_TURN * model.signal.hop
    times: Times = {name: [] for name in (STEP, REST, BURST, SHORT, *GROUPS)}
    with libemg(calibration, test, hop) as time_windows:
        for _ in range(ROUNDS):
            by_step, by_packet = Decoder(model), Decoder(model)
            for first in range(0, len(test.emg) - turn, turn):
                for name, seconds in time_pushes(by_step, test.emg[first : first + turn], hop).items():
                    times[name] += seconds
                    times[STEP] += seconds
                times[SHORT] += time_pushes(by_packet, test.emg[first : first + turn], MYO_PACKET)[SHORT]
                for group in GROUPS:
                    times[group] += time_windows(group)

    print(f"Data: {TAPS}\n{'':28}{'median':>10}{'99th':>10}{'count':>8}")
    for name, seconds in times.items():
        title = f"LibEMG {VERSION}, {name} and LDA" if name in GROUPS else name
        print(f"{title:28}{1e3 * np.median(seconds):7.3f} ms{1e3 * np.percentile(seconds, 99):7.3f} ms{len(seconds):8}")
    median = {name: float(np.median(seconds)) for name, seconds in times.items()}
    met = [verdict(f"a step is quicker than LibEMG with {group}", median[STEP] < median[group]) for group in GROUPS]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
