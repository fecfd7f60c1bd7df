"""Whether what older wearings taught of a pose carries over to the newest."""

from collections.abc import Sequence

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.decoding.model import Take
from muscleinput.signal.electrodes import Electrodes
from muscleinput.signal.envelopes import Envelopes
from muscleinput.signal.frontend import SignalSpec
from muscleinput.training.examples import clean_steps

_SAME_WEARER = 0.5  # r: a line scores about 0.7 on its own wearer and 0.1 on another
_FEWEST_SECONDS = 60.0  # less cannot show every movement, so both sides are needed whoever they are of
_LEAST_MOVEMENT = 0.5  # of the older wearings' spread: likewise for a hand that moved only some fingers
_ENVELOPE_SECONDS = np.array([0.15, 1.0])  # a movement's start, and its hold


def has_new_wearer(spec: SignalSpec, electrodes: Electrodes, takes: Sequence[Take], names: Sequence[str]) -> bool:
    """Whether the newest wearing can stand alone, and a line fitted on the older ones fails on it."""
    from sklearn.linear_model import Ridge

    whole = [take for take in takes if all(name in take.targets for name in names)]
    newest = max(take.wearing for take in takes)
    groups = [take for take in whole if take.wearing < newest], [take for take in whole if take.wearing == newest]
    if not all(groups):
        return False
    (old, old_truth), (new, new_truth) = (_rows(spec, electrodes, group, names) for group in groups)
    if min(len(old), len(new)) * spec.step_seconds < _FEWEST_SECONDS:
        return False
    spread = old_truth.std(axis=0) + 1e-12
    if np.percentile((new_truth.std(axis=0) + 1e-12) / spread, 25) < _LEAST_MOVEMENT:
        return False
    told = Ridge().fit(old, old_truth / spread).predict(new).reshape(new_truth.shape)
    told, truth = (part - part.mean(axis=0) for part in (told, new_truth / spread))
    return bool(np.vdot(told, truth) < _SAME_WEARER * np.linalg.norm(told) * np.linalg.norm(truth))


def _rows(spec: SignalSpec, electrodes: Electrodes, takes: list[Take], names: Sequence[str]) -> tuple[Floats, Floats]:
    """Roots of envelopes, in which each channel's gain cancels, and the targets: at the steps that have them all."""
    levels, values = [], []
    for take in takes:
        steps, _ = clean_steps(spec, electrodes, take.emg)
        levels.append(Envelopes(np.eye(spec.channels), _ENVELOPE_SECONDS, spec.step_seconds, even_start=True)(steps))
        values.append(np.column_stack([take.targets[name][spec.hop - 1 :: spec.hop] for name in names]))
    roots, truth = np.sqrt(np.concatenate(levels)), np.concatenate(values, dtype=float)
    known = np.isfinite(truth).all(axis=1)
    return (roots / (roots.mean(axis=0) + 1e-12)).reshape(len(roots), -1)[known], truth[known]
