"""Fit each move's pattern, and find the kinds of ordinary movement to set against them."""

from collections.abc import Sequence

import numpy as np

from muscleinput.arrays import Floats, Ints
from muscleinput.decoding.wearing import Patterns
from muscleinput.signal.features import PatternLayout
from muscleinput.training.examples import Burst, Examples
from muscleinput.training.gate_fit import IDLE

_SHRINKAGE = 0.05
_GAIN, _LEVEL = 0.01, 0.05  # variances of log power: effort and contact vary more than a calibration shows
_BETWEEN_BURSTS = 1.5  # what differs from burst to burst does not average out within one, so it counts extra
_OLD_WEARING_BURSTS = 1.0  # what all earlier wearings weigh against each burst of the newest
_FOLDS = 3
_CLEAR_SECONDS = 1.0  # from any label, beyond the lifting of a finger
_ORDINARY_SECONDS_PER_KIND, _MAX_ORDINARY_KINDS = 1.5, 8


def find_ordinary(examples: Examples, marks: Ints) -> list[Ints]:
    """The rows of each kind of unlabelled activity that is as loud as a press."""
    from sklearn.cluster import KMeans

    level = examples.features.power[:, 1].mean(axis=1)
    loud = (marks == IDLE) & (level > np.percentile(level[marks > IDLE], 15))
    loud &= level > np.percentile(level[marks == IDLE], 10) + 1
    for burst in examples.bursts:
        margin = examples.steps(_CLEAR_SECONDS) + len(burst.rows) // 2
        loud[max(burst.rows.start - margin, 0) : burst.rows.stop + margin] = False
    rows = np.flatnonzero(loud)
    kinds = min(len(rows) // examples.steps(_ORDINARY_SECONDS_PER_KIND), _MAX_ORDINARY_KINDS)
    if not kinds:
        return []
    found = KMeans(kinds, n_init=1, random_state=0).fit_predict(examples.features.pattern[rows])
    return [rows[found == kind] for kind in np.unique(found)]


def fit_patterns(examples: Examples, ordinary: list[Ints]) -> Patterns:
    pattern = examples.features.pattern
    means, scatter = _means_and_scatter(examples, examples.bursts)
    rows = [means[move] for move in examples.moves] + [pattern[rows].mean(axis=0) for rows in ordinary]
    return Patterns(np.array(rows), scatter, _typical_distance(examples))


def burst_rows(examples: Examples, burst: Burst) -> Floats:
    """Its first step still shows mostly rest."""
    return examples.features.pattern[burst.rows.start + 1 : burst.rows.stop]


def _means_and_scatter(examples: Examples, bursts: Sequence[Burst]) -> tuple[dict[tuple[str, ...], Floats], Floats]:
    means: dict[tuple[str, ...], Floats] = {}
    within, between = [], []
    for move in examples.moves:
        for wearing in sorted({burst.wearing for burst in bursts if burst.move == move}):
            parts = [burst_rows(examples, burst) for burst in bursts if (burst.move, burst.wearing) == (move, wearing)]
            mean = np.concatenate(parts).mean(axis=0)
            within += [part - mean for part in parts]
            between += [part.mean(axis=0) - mean for part in parts]
            share = len(parts) / (len(parts) + _OLD_WEARING_BURSTS)
            means[move] = share * mean + (1 - share) * means.get(move, mean)
    steps, centres = np.concatenate(within), np.array(between)
    scatter = steps.T @ steps / len(steps) + _BETWEEN_BURSTS * centres.T @ centres / len(centres)
    gains = PatternLayout(examples.spec.channels).gain_directions()
    scatter += (_SHRINKAGE * scatter.diagonal().mean() + 1e-6) * np.eye(len(scatter))
    return means, scatter + _GAIN * gains.T @ gains + _LEVEL * np.outer(gains.sum(axis=0), gains.sum(axis=0))


def _typical_distance(examples: Examples) -> float:
    """By cross-validation: a few examples with many features lie far closer to their own fit than new ones will."""
    bursts = sorted(examples.bursts, key=lambda burst: burst.move)
    distances = []
    for fold in range(_FOLDS):
        means, scatter = _means_and_scatter(examples, [burst for i, burst in enumerate(bursts) if i % _FOLDS != fold])
        inverse = np.linalg.inv(scatter)
        for burst in bursts[fold::_FOLDS]:
            if burst.move in means:
                # A long hold is judged soon after its start, not by its smooth overall mean.
                offset = burst_rows(examples, burst)[: examples.steps(0.3)].mean(axis=0) - means[burst.move]
                distances.append(offset @ inverse @ offset)
    return float(np.median(distances)) + 1e-6 if distances else float(len(scatter))
