"""Scores as plain data. A measure that the data cannot give is None."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.training.metrics import Score, combined

Data = dict[str, Any]


def measures(score: Score) -> Data:
    return {
        "labels": score.labels,
        "presses": score.presses,
        "hits": score.hits,
        "missed": score.missed,
        "false": score.false,
        "precision": score.precision if score.presses else None,
        "recall": score.recall if score.labels else None,
        "f1": score.f1 if score.labels else None,
        "false_per_minute": score.false_per_minute,
        "delay_ms": None if score.delay is None else round(1000 * score.delay, 3),
    }


def summary(scores: Mapping[str, Score], thresholds: Mapping[str, float]) -> Data:
    total = combined(scores.values(), same_signal=True)
    return {
        "seconds": round(total.seconds, 3),
        "names": {name: {"threshold": thresholds[name], **measures(score)} for name, score in scores.items()},
        "overall": measures(total),
        "confusions": confusions(scores),
    }


def confusions(scores: Mapping[str, Score]) -> Data:
    """`matrix[i][j]` labels of name i were decoded as name j. `missed` got no press, and `false` had no label."""
    matrix = [
        [score.hits if other == name else score.confused_with.get(other, 0) for other in scores]
        for name, score in scores.items()
    ]
    return {
        "names": list(scores),
        "matrix": matrix,
        "missed": [score.labels - sum(row) for score, row in zip(scores.values(), matrix, strict=True)],
        "false": [score.presses - sum(row[place] for row in matrix) for place, score in enumerate(scores.values())],
    }


def errors(truth: Floats, told: Floats, *, same_units: bool = True) -> Data:
    """NRMSE is the RMSE over the range of `truth`. Across units, only the correlation means anything."""
    rmse, span = float(np.sqrt(np.mean((told - truth) ** 2))), float(np.ptp(truth))
    return {
        "count": len(truth),
        "rmse": rmse if same_units else None,
        "nrmse": rmse / span if same_units and span else None,
        "r": float(np.corrcoef(truth, told)[0, 1]) if span and np.ptp(told) else None,
        "r2": 1 - rmse**2 / float(truth.var()) if same_units and span else None,
    }
