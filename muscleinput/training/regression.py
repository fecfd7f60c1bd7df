"""Fit force and pose."""

from collections.abc import Sequence

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.decoding.model import Take
from muscleinput.decoding.regressor import Regressor, kernel
from muscleinput.signal.electrodes import Electrodes
from muscleinput.signal.envelopes import Envelopes
from muscleinput.signal.frontend import SignalSpec
from muscleinput.training.examples import clean_steps

_ROWS = 10_000
_LANDMARKS = 300
_GAIN_SPREAD = 0.1


def fit_regressor(spec: SignalSpec, electrodes: Electrodes, recordings: Sequence[Take]) -> Regressor | None:
    from sklearn.linear_model import Ridge

    names = tuple(recordings[0].targets)
    if not names:
        return None
    envelopes = np.concatenate([Envelopes(spec)(clean_steps(spec, electrodes, r.emg)[0]) for r in recordings])
    truth: Floats = np.concatenate(
        [np.column_stack([r.targets[name][spec.hop - 1 :: spec.hop] for name in names]) for r in recordings]
    )
    random = np.random.default_rng(0)
    rows = np.resize(random.permutation(len(truth)), max(_ROWS, len(truth) // 2))
    scale = envelopes.std(axis=0).ravel() + 1e-3 * envelopes.std()
    gains = np.exp(_GAIN_SPREAD * random.normal(size=(len(rows), 1, spec.channels)))
    inputs = (envelopes[rows] * gains).reshape(len(rows), -1) / scale
    landmarks = inputs[:_LANDMARKS]
    values, vectors = np.linalg.eigh(kernel(landmarks, landmarks))
    basis = vectors / np.sqrt(np.maximum(values, 1e-6))
    line = Ridge(0.05 * len(rows)).fit(inputs, truth[rows])
    bend = Ridge(1e-4 * len(rows)).fit(kernel(inputs, landmarks) @ basis, truth[rows])
    weights = np.vstack([line.coef_.reshape(len(names), -1).T, basis @ bend.coef_.reshape(len(names), -1).T]) / 2
    low, high = np.percentile(truth, [1, 99.5], axis=0)
    return Regressor(names, scale, landmarks, weights, (line.intercept_ + bend.intercept_) / 2, low, high)
