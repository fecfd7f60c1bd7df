"""Fit a model to recordings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.common.names import hand_order
from muscleinput.decoding.classifier import Classifier
from muscleinput.decoding.model import Model, Take
from muscleinput.errors import ModelError
from muscleinput.recording.types import Recording
from muscleinput.signal.frontend import SignalSpec
from muscleinput.training.activity_fit import fit_activity, mark_rows
from muscleinput.training.checks import check_examples, common_signal
from muscleinput.training.examples import Examples, describe_electrodes, gather
from muscleinput.training.force_fit import fit_force
from muscleinput.training.networks import require_torch
from muscleinput.training.networks.mirroring import mirror_takes
from muscleinput.training.networks.options import NetworkOptions
from muscleinput.training.omissions import learnable
from muscleinput.training.onset_fit import fit_onsets
from muscleinput.training.pattern_fit import find_ordinary, fit_courses, fit_patterns, measure_typical_distance
from muscleinput.training.poses import with_labelled_poses, without_pose_labels
from muscleinput.training.progress import Progress, part_of
from muscleinput.training.reach import measure_reach
from muscleinput.training.regression import fit_regressors
from muscleinput.training.takes import make_take

_BLENDING_SHARE = 0.25  # of bursts that follow another with no rest
_SHORT_PERCENTILE = 35  # of a move's durations: a calibration has holds among its taps


def train(recordings: Sequence[Recording], progress: Progress | None = None) -> Model:
    """Learn whatever labels and targets the recordings have. One that has neither is ordinary movement, to ignore."""
    return with_labelled_poses(fit_takes(*_checked_takes(recordings), progress=progress), recordings)


def train_networks(recordings: Sequence[Recording], options: NetworkOptions) -> Model:
    """The default decoder learns whatever those architectures do not."""
    require_torch()
    from muscleinput.training.networks.fit import fit_network, share_out

    spec, takes = _checked_takes(recordings)
    grid = options.grid_of(spec.channels)
    # The other arm's signal is for pretraining alone. In the model's takes it would count as movement to ignore.
    takes, other_arm = mirror_takes(spec, takes, grid) if options.mirrored else (takes, [])
    shares = share_out(
        options.architectures, labels=any(take.labels for take in takes), targets=any(take.targets for take in takes)
    )
    model = fit_takes(spec, takes, regress=not any(targets for _, targets in shares.values()))
    heard = replace(model, takes=(*takes, *other_arm))
    networks = (
        fit_network(name, model if labels else heard, options, labels=labels, targets=targets)
        for name, (labels, targets) in shares.items()
    )
    return with_labelled_poses(replace(model, networks=tuple(networks)), recordings)


def _checked_takes(recordings: Sequence[Recording]) -> tuple[SignalSpec, list[Take]]:
    spec = common_signal(recordings)
    recordings = without_pose_labels(recordings)
    check_examples(recordings)
    return spec, learnable(recordings, [make_take(spec, recording) for recording in recordings])


def fit_takes(
    spec: SignalSpec, takes: Sequence[Take], *, regress: bool = True, progress: Progress | None = None
) -> Model:
    report = part_of(progress)
    report(0.0)
    newest = max(take.wearing for take in takes)
    electrodes = describe_electrodes(spec, [take.emg for take in takes if take.wearing == newest])
    classifier = None
    if any(take.labels for take in takes):
        classifier = fit_classifier(gather(spec, electrodes, takes), part_of(progress, 0.0, 0.8))
    report(0.8)
    regressors = fit_regressors(spec, electrodes, takes) if regress else ()
    report(1.0)
    return Model(spec, electrodes, classifier, regressors, tuple(takes))


def fit_classifier(examples: Examples, progress: Progress | None = None, *, reach: Floats | None = None) -> Classifier:
    """With a known `reach` it is a quick fit, for a fold of cross-validation."""
    report = part_of(progress)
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
    blends = len(moves[-1]) > 1 or bool(np.mean([burst.follows_closely for burst in bursts]) > _BLENDING_SHARE)
    activity = fit_activity(examples, marks, ordinary)
    report(0.2)
    onsets = None if blends else fit_onsets(examples, quick=reach is not None)
    report(0.8)
    classifier = Classifier(
        names=names,
        members=np.array([[name in move for name in names] for move in moves + [()] * len(ordinary)], dtype=float),
        durations=np.array(durations + [np.median(durations)] * len(ordinary)),
        blends=blends,
        activity=activity,
        onsets=onsets,
        patterns=fit_patterns(examples, ordinary, blends, measure_typical_distance(examples)),
        courses=None if blends else fit_courses(examples, len(ordinary)),
        force=fit_force(examples, names),
        reach=np.ones(len(names)),
    )
    return replace(classifier, reach=measure_reach(classifier, examples, ordinary) if reach is None else reach)
