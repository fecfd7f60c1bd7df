"""On the corpus's real pose recordings: what smoothing costs and saves, and how well named poses are found."""

import numpy as np
from common import CORPUS, verdict

from muscleinput.arrays import Floats
from muscleinput.decoding.decoder import Decoder
from muscleinput.decoding.model import Model
from muscleinput.hand.matching import PoseMatcher
from muscleinput.hand.skeleton import curled
from muscleinput.recording.reader import read_recording
from muscleinput.recording.types import Recording
from muscleinput.signal.one_euro import OneEuro
from muscleinput.training.examples import clean_steps
from muscleinput.training.fit import train
from muscleinput.training.poses import with_described_poses

CASES = {"glove": [f"glove/s{person}-" for person in range(1, 5)], "curl": ["curl/"]}
_STILL = 0.1  # of a column's range a second, in the measured angle
_MOVING_STEPS = 10
_CURL_MOVES = [("thumb",), ("index", "middle"), ("ring", "little")]  # what that recording shows


def measure(case: str) -> Floats:
    """Rows of r, jitter and lag: as regressed, and smoothed."""
    model = train([read_recording(CORPUS / f"{case}train.csv.gz")])
    test = read_recording(CORPUS / f"{case}test.csv.gz")
    if model.curls:
        _report_poses(model, test)
    (regressor,), step = model.regressors, model.signal.step_seconds
    raw = regressor.predict(regressor.envelopes(step)(clean_steps(model.signal, model.electrodes, test.emg)[0]))
    truth = np.column_stack([test.targets[name][model.signal.hop - 1 :: model.signal.hop] for name in regressor.names])
    spans = regressor.high - regressor.low
    return np.array(
        [_figures(one / spans, raw / spans, truth / spans, step) for one in (raw, OneEuro(spans, step)(raw))]
    )


def _report_poses(model: Model, test: Recording) -> None:
    """The truth is what the same matcher finds in the measured angles. A hold is found by a press within it."""
    model = with_described_poses(model, {str(move): curled(dict.fromkeys(move, 1.0)) for move in _CURL_MOVES})
    assert model.hand
    matcher, frames = PoseMatcher(model.hand, model.poses, model.signal.step_seconds), Decoder(model).push(test.emg)
    holds, began, delays, others = 0, 0.0, {}, 0
    for frame in frames:
        _, changes = matcher.step({name: x[round(frame.time * model.rate)] for name, x in test.targets.items()})
        if any(down for _, down in changes):
            holds, began = holds + 1, frame.time
        for event in (event for event in frame.events if event.pressed):
            if matcher.pressed == model.pose_names.index(event.name) and holds not in delays:
                delays[holds] = frame.time - began
            else:
                others += 1
    late = np.median(list(delays.values()))
    print(f"poses (real): {len(delays)} of {holds} holds found, a median of {late:.1f} s late; {others} other presses")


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
