"""What the one-euro filter costs in lag and r, and saves in jitter, on the corpus's real pose recordings."""

import numpy as np
from common import CORPUS, verdict

from muscleinput.arrays import Floats
from muscleinput.recording.reader import read_recording
from muscleinput.signal.one_euro import OneEuro
from muscleinput.training.examples import clean_steps
from muscleinput.training.fit import train

CASES = {"glove": [f"glove/s{person}-" for person in range(1, 5)], "curl": ["curl/"]}
_STILL = 0.1  # of a column's range a second, in the measured angle
_MOVING_STEPS = 10


def measure(case: str) -> Floats:
    """Rows of r, jitter and lag: as regressed, and smoothed."""
    model = train([read_recording(CORPUS / f"{case}train.csv.gz")])
    test = read_recording(CORPUS / f"{case}test.csv.gz")
    (regressor,), step = model.regressors, model.signal.step_seconds
    raw = regressor.predict(regressor.envelopes(step)(clean_steps(model.signal, model.electrodes, test.emg)[0]))
    truth = np.column_stack([test.targets[name][model.signal.hop - 1 :: model.signal.hop] for name in regressor.names])
    spans = regressor.high - regressor.low
    return np.array(
        [_figures(one / spans, raw / spans, truth / spans, step) for one in (raw, OneEuro(spans, step)(raw))]
    )


def _figures(told: Floats, raw: Floats, truth: Floats, step: float) -> tuple[float, float, float]:
    """Jitter is the RMS change per step while the hand is still; lag is the delay of `raw` that best gives `told`."""
    r = np.mean([np.corrcoef(one, other)[0, 1] for one, other in zip(told.T, truth.T, strict=True)])
    still = np.abs(truth[_MOVING_STEPS:] - truth[:-_MOVING_STEPS]) < _STILL * _MOVING_STEPS * step
    jitter = np.sqrt(np.mean(np.diff(told, axis=0)[_MOVING_STEPS - 1 :][still] ** 2))
    steps, delays = np.arange(len(raw)), np.arange(0, 0.1, 0.002)
    misfits = [
        sum(np.sum((np.interp(steps - delay / step, steps, a) - b) ** 2) for a, b in zip(raw.T, told.T, strict=True))
        for delay in delays
    ]
    return float(r), float(100 * jitter), float(1000 * delays[np.argmin(misfits)])


def main() -> int:
    met = True
    for task, cases in CASES.items():
        raw, smooth = np.mean([measure(case) for case in cases], axis=0)
        print(f"{task} (real): r {raw[0]:.3f} -> {smooth[0]:.3f}, jitter {raw[1]:.2f} -> {smooth[1]:.2f} % of range")
        met &= verdict(f"{smooth[2]:.0f} ms of lag, at most 40", smooth[2] <= 40)
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())
