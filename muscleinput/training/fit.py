"""Fit a model to recordings."""

from collections.abc import Sequence

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.decoding.model import Classifier, Model
from muscleinput.names import hand_order
from muscleinput.recording.types import Recording
from muscleinput.signal.features import Envelopes, PatternFeatures
from muscleinput.signal.frontend import FrontEnd, SignalSpec
from muscleinput.training.checks import check_examples, common_signal
from muscleinput.training.regression import fit_regressor


def train(recordings: Sequence[Recording]) -> Model:
    """Learn whatever labels and targets the recordings have."""
    spec = common_signal(recordings)
    check_examples(recordings)
    steps = [FrontEnd(spec).push(np.asarray(recording.emg, dtype=float)) for recording in recordings]
    return Model(spec, _classifier(spec, recordings, steps), fit_regressor(spec, recordings))


def _classifier(spec: SignalSpec, recordings: Sequence[Recording], steps: list[Floats]) -> Classifier | None:
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

    labels = [label for recording in recordings for label in recording.labels]
    if not labels:
        return None
    names = tuple(sorted({label.name for label in labels}, key=hand_order))
    floor = 0.1 * float(np.percentile((np.concatenate(steps) ** 2).mean(axis=(1, 2)), 10)) + 1e-30
    classes = []
    for recording, part in zip(recordings, steps, strict=True):
        time = (np.arange(1, len(part) + 1) * spec.hop - 1) / spec.rate
        classes.append(marks := np.zeros(len(part), int))
        for label in recording.labels:
            marks[(time >= label.onset) & (time < label.end + 0.1)] = -1
            marks[(time >= label.onset + 0.08) & (time < label.end)] = 1 + names.index(label.name)
    truth = np.concatenate(classes)
    features = np.concatenate([PatternFeatures(spec, floor)(part) for part in steps])
    lda = LinearDiscriminantAnalysis(solver="lsqr", shrinkage=0.05).fit(features[truth >= 0], truth[truth >= 0])
    level = np.concatenate([Envelopes(spec)(part)[:, 0].mean(axis=1) for part in steps])
    rest = float(np.median(level[truth == 0]))
    firm = np.array([np.percentile(level[truth == 1 + index], 90) - rest for index in range(len(names))])
    smoothing = 0.04 * max(1.0, float(np.median([label.duration for label in labels])) / 0.25) ** 0.7
    return Classifier(names, floor, lda.coef_.T, lda.intercept_, smoothing, rest, firm)
