"""On the corpus's real pose recordings: what smoothing costs and saves, and how well named poses are found."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from common import CORPUS, verdict

from muscleinput.common.arrays import Floats
from muscleinput.decoding.decoder import Decoder
from muscleinput.decoding.model import Model
from muscleinput.hand.matching import Pose, PoseMatcher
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
_GLOVE_MOVES = 12  # one after another in a training recording


class _Hold(NamedTuple):
    pose: int
    start: float
    end: float


def smoothing(model: Model, test: Recording) -> Floats:
    """Rows of r, jitter and lag: as regressed, and smoothed."""
    (regressor,), step = model.regressors, model.signal.step_seconds
    raw = regressor.predict(regressor.envelopes(step)(clean_steps(model.signal, model.electrodes, test.emg)[0]))
    truth = np.column_stack([test.targets[name][model.signal.hop - 1 :: model.signal.hop] for name in regressor.names])
    spans = regressor.high - regressor.low
    return np.array(
        [_figures(one / spans, raw / spans, truth / spans, step) for one in (raw, OneEuro(spans, step)(raw))]
    )


def named_poses(model: Model, test: Recording) -> tuple[list[float], int, int]:
    """The found holds' delays, and counts of holds and of other presses.

    The truth is what the same matcher finds in the measured angles. The first press to overlap a hold finds it.
    """
    poses, frames = _poses(model), Decoder(model).push(test.emg)
    measured = [{name: x[round(frame.time * model.rate)] for name, x in test.targets.items()} for frame in frames]
    holds, presses = _holds(model, poses, measured), _holds(model, poses, [frame.targets for frame in frames])
    delays = []
    for hold in holds:
        if found := [x for x in presses if x.pose == hold.pose and x.start <= hold.end and x.end >= hold.start]:
            presses.remove(found[0])
            delays.append(found[0].start - hold.start)
    return delays, len(holds), len(presses)


def _poses(model: Model) -> Sequence[Pose]:
    """Described where the columns name fingers. Otherwise each movement's furthest quarter from rest shows one."""
    if model.curls:
        return with_described_poses(model, {str(move): curled(dict.fromkeys(move, 1.0)) for move in _CURL_MOVES}).poses
    assert model.hand
    (take,), seen, poses = model.takes, model.hand.seen, []
    for index, angles in enumerate(np.array_split(np.column_stack([take.targets[x] for x in seen]), _GLOVE_MOVES)):
        away = np.linalg.norm(angles - [column.rest for column in seen.values()], axis=1)
        template = np.median(angles[away > np.percentile(away, 75)], axis=0)
        poses.append(Pose(str(index), dict(zip(seen, template.tolist(), strict=True))))
    return poses


def _holds(model: Model, poses: Sequence[Pose], steps: Sequence[Mapping[str, float]]) -> list[_Hold]:
    assert model.hand
    step = model.signal.step_seconds
    matcher, holds = PoseMatcher(model.hand, poses, step), []
    for index, targets in enumerate(steps):
        for pose, down in matcher.step(targets)[1]:
            if down:
                holds.append(_Hold(pose, index * step, np.inf))
            else:
                holds[-1] = holds[-1]._replace(end=index * step)
    return holds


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
        tests = [read_recording(CORPUS / f"{case}test.csv.gz") for case in cases]
        models = [train([read_recording(CORPUS / f"{case}train.csv.gz")]) for case in cases]
        raw, smooth = np.mean(list(map(smoothing, models, tests)), axis=0)
        print(f"{task} (real): r {raw[0]:.3f} -> {smooth[0]:.3f}, jitter {raw[1]:.2f} -> {smooth[1]:.2f} % of range")
        met &= verdict(f"{smooth[2]:.0f} ms of lag, at most 40", smooth[2] <= 40)
        delays, holds, others = zip(*map(named_poses, models, tests), strict=True)
        found = np.concatenate(delays)
        print(f"{task} (real): {len(found)} of {sum(holds)} holds of named poses found; {sum(others)} other presses")
        late = float(np.median(found))
        met &= verdict(f"a median of {late:.2f} s after the measured angles' press, at most 0.5", late <= 0.5)
    return 0 if met else 1


if __name__ == "__main__":
    raise SystemExit(main())
