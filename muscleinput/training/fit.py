"""Fit a model to recordings."""

from collections.abc import Sequence

import numpy as np

from muscleinput.decoding.model import Model, Take
from muscleinput.decoding.scoring import Classifier
from muscleinput.errors import ModelError
from muscleinput.names import hand_order
from muscleinput.recording.types import Recording
from muscleinput.signal.frontend import SignalSpec
from muscleinput.training.checks import check_answered, check_examples, common_signal
from muscleinput.training.examples import Examples, describe_electrodes, gather
from muscleinput.training.force_fit import fit_force
from muscleinput.training.gate_fit import fit_gate, mark_rows
from muscleinput.training.pattern_fit import find_ordinary, fit_patterns
from muscleinput.training.regression import fit_regressors
from muscleinput.training.takes import make_take

_BLENDING_SHARE = 0.25  # of bursts that follow another with no rest
_SHORT_PERCENTILE = 35


def train(recordings: Sequence[Recording]) -> Model:
    """Learn whatever labels and targets the recordings have. One that has neither is ordinary movement, to ignore."""
    spec = common_signal(recordings)
    check_examples(recordings)
    takes = [make_take(spec, recording) for recording in recordings]
    check_answered(recordings, takes)
    return fit_takes(spec, takes)


def fit_takes(spec: SignalSpec, takes: Sequence[Take]) -> Model:
    newest = max(take.wearing for take in takes)
    electrodes = describe_electrodes(spec, [take.emg for take in takes if take.wearing == newest])
    classifier = fit_classifier(gather(spec, electrodes, takes)) if any(take.labels for take in takes) else None
    return Model(spec, electrodes, classifier, fit_regressors(spec, electrodes, takes), tuple(takes))


def fit_classifier(examples: Examples) -> Classifier:
    moves, bursts = examples.moves, examples.bursts
    if len(bursts) < 2:
        raise ModelError(
            "There are too few examples: the labels mark fewer than two stretches of signal",
            "Give each press a label of its own, a tenth of a second long or more.",
        )
    names = tuple(sorted({name for move in moves for name in move}, key=hand_order))
    marks = mark_rows(examples)
    ordinary = find_ordinary(examples, marks)
    durations = [
        np.percentile([examples.seconds(burst) for burst in bursts if burst.move == move], _SHORT_PERCENTILE)
        for move in moves
    ]
    return Classifier(
        names=names,
        members=np.array([[name in move for name in names] for move in moves + [()] * len(ordinary)], dtype=float),
        durations=np.array(durations + [np.median(durations)] * len(ordinary)),
        blends=len(moves[-1]) > 1 or bool(np.mean([burst.follows_closely for burst in bursts]) > _BLENDING_SHARE),
        gate=fit_gate(examples, marks, ordinary),
        patterns=fit_patterns(examples, ordinary),
        force=fit_force(examples, names),
    )
