"""Fit the activity detector, which tells a press from everything else."""

import numpy as np

from muscleinput.common.arrays import Floats, Ints
from muscleinput.decoding.activity import ActivityDetector, linear_inputs, perceptron_inputs
from muscleinput.decoding.bursts import TAP_SECONDS
from muscleinput.decoding.perceptron import Perceptron
from muscleinput.errors import RecordingError
from muscleinput.signal.features import PatternLayout
from muscleinput.signal.turns import is_ring
from muscleinput.training.examples import IDLE, UNSURE, Examples
from muscleinput.training.perceptron_fit import fit_perceptron

_RISING_SECONDS, _FADING_SECONDS = 0.03, 0.12  # of a tap: too like both rest and press to learn from
_ROWS, _UNITS, _PENALTY = 30_000, 32, 0.3  # a fit of half a second; a larger one detects no better
# How another wearing or another effort may differ: spreads in electrodes, and in log power.
_SLIP, _CHANNEL_GAIN, _EFFORT, _LEVEL = 0.2, 0.3, 0.5, 0.2
_VARIED_SHARE = 0.7
_SHRINKAGE, _LINEAR_GAIN = 0.1, 0.3


def mark_rows(examples: Examples) -> Ints:
    """(rows,): UNSURE, IDLE, or 1 + the index of the move."""
    marks = np.where(examples.usable, IDLE, UNSURE)
    moves = examples.moves
    slowness = {burst: max(1, examples.seconds(burst) / TAP_SECONDS) ** 0.5 for burst in examples.bursts}
    for burst, slow in slowness.items():
        marks[burst.rows.start : burst.rows.stop + examples.steps(_FADING_SECONDS * slow)] = UNSURE
    for burst, slow in slowness.items():
        risen = min(burst.rows.start + int(_RISING_SECONDS * slow / examples.spec.step_seconds + 0.25), burst.rows[-1])
        marks[risen : burst.rows.stop] = 1 + moves.index(burst.move)
    if np.sum(marks == IDLE) < examples.steps(0.3):
        raise RecordingError(
            "The labels cover the whole recording, so it shows no rest", "Record a few seconds with the hand relaxed."
        )
    return marks


def fit_activity(examples: Examples, marks: Ints, ordinary: list[Ints]) -> ActivityDetector:
    """`ordinary` holds the rows of each kind of ordinary movement."""
    classes = np.where(marks > IDLE, marks + len(ordinary), marks)
    for index, rows in enumerate(ordinary):
        classes[rows] = 1 + index
    return ActivityDetector(_fit_perceptron(examples, marks), *_fit_discriminant(examples, classes), 1 + len(ordinary))


def _fit_perceptron(examples: Examples, marks: Ints) -> Perceptron:
    random = np.random.default_rng(0)
    pressed = marks > IDLE
    chance = (marks != UNSURE) / np.sqrt(np.where(pressed, pressed.sum(), np.sum(marks == IDLE)))
    chance /= np.sqrt(np.bincount(examples.wearings))[examples.wearings]  # a short refit must not drown
    rows = random.choice(len(marks), _ROWS, p=chance / chance.sum())
    inputs = perceptron_inputs(_varied(examples.features.power[rows], examples.electrodes.rest, random))
    return fit_perceptron(inputs, pressed[rows].astype(int), 2, units=_UNITS, penalty=_PENALTY)


def _varied(power: Floats, rest: Floats, random: np.random.Generator) -> Floats:
    """Log power of (rows, speeds, channels), as other wearings and efforts might have given it."""
    rows, _, channels = power.shape
    varied = random.random((rows, 1, 1)) < _VARIED_SHARE

    def spread(size: float, width: int = 1) -> Floats:
        return varied * random.normal(0, size, (rows, 1, width))

    if is_ring(channels):
        slip = spread(_SLIP)
        power = power + np.abs(slip) * (np.where(slip > 0, np.roll(power, 1, 2), np.roll(power, -1, 2)) - power)
    linear = np.exp(power)
    gain = np.exp(spread(_CHANNEL_GAIN, channels) + spread(_EFFORT))
    return np.log(np.minimum(linear, rest) + np.maximum(linear - rest, 0) * gain) + spread(_LEVEL)


def _fit_discriminant(examples: Examples, classes: Ints) -> tuple[Floats, Floats]:
    layout = PatternLayout(examples.spec.channels)
    known = classes != UNSURE
    inputs, classes = linear_inputs(examples.features)[known], classes[known]
    means = np.array([inputs[classes == index].mean(axis=0) for index in range(classes.max() + 1)])
    scatter = np.cov((inputs - means[classes]).T)
    speeds = examples.features.power.shape[1]
    gains = np.hstack([np.tile(np.eye(layout.channels), speeds), layout.gain_directions()[:, : layout.logarithms]])
    scatter += _SHRINKAGE * scatter.diagonal().mean() * np.eye(len(scatter)) + _LINEAR_GAIN * gains.T @ gains
    weights = np.linalg.solve(scatter, means.T)
    return weights, np.log(np.bincount(classes)) - 0.5 * (means.T * weights).sum(axis=0)
