"""Fit force and pose."""

import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.decoding.model import Take
from muscleinput.decoding.perceptron import Perceptron
from muscleinput.decoding.regressor import Regressor, compress, kernel
from muscleinput.errors import RecordingError
from muscleinput.signal.electrodes import Electrodes
from muscleinput.signal.envelopes import Correlations, Envelopes
from muscleinput.signal.frontend import SignalSpec
from muscleinput.training.examples import clean_steps
from muscleinput.training.transfer import has_new_wearer


@dataclass(frozen=True)
class _Recipe:
    seconds: tuple[float, ...]  # the envelopes' time constants
    exponents: tuple[float, ...]  # of the envelopes: a high one keeps strong efforts apart, a low one faint ones
    correlation_seconds: tuple[float, ...]  # longer than an envelope's, since a correlation is noisier
    effort_spread: float  # of the log gain that training gives all channels alike
    rows: int  # drawn to fit on, which sets the time that a fit takes
    landmarks: int  # of the kernel, which set the time that a step takes
    decay: float  # of the kernel, per RMS distance between inputs
    kernel_ridge: float  # per row
    networks: int  # averaged, which cancels what each owes to its seed. 0: a line instead
    headroom: float  # beyond the calibration's range, as a share of it
    oldest_weight: float  # of the calibration's start against its end, which fatigue and drift make more telling


# Force follows the muscles closely and nearly in proportion, and may exceed any in the calibration.
_FORCE = _Recipe(
    seconds=(0.05, 0.12, 0.3),
    exponents=(1.0, 0.5),
    correlation_seconds=(),
    effort_spread=0.0,
    rows=8_000,
    landmarks=300,
    decay=0.3,
    kernel_ridge=1e-4,
    networks=0,
    headroom=0.4,
    oldest_weight=0.4,
)
# A pose depends on which muscles work and on how the hand got there, and little on how hard it is held.
_POSE = _Recipe(
    seconds=(0.05, 0.15, 0.4, 1.0, 2.5, 6.0),
    exponents=(0.6, 0.15),
    correlation_seconds=(0.4, 2.5),
    effort_spread=0.25,
    rows=60_000,
    landmarks=500,
    decay=1.0,
    kernel_ridge=2e-5,
    networks=3,
    headroom=0.0,
    oldest_weight=1.0,
)
_ROUGH_POSE = replace(_FORCE, rows=4_000, landmarks=200, headroom=0.0)  # enough for the simulated arm
_MAX_CELLS, _FEWEST_ROWS = 12_000_000, 4_000  # rows times inputs, which bounds time and memory on a large grid
_MOST_ROWS_A_STEP = 6  # varied copies of one step: more teach nothing new, so a short calibration fits sooner
_KERNEL_ROWS = 20_000  # 40 for each landmark, which settles a linear fit
_MOST_PAIRED_CHANNELS = 16  # pairs grow with the square, and beyond this would outnumber the envelopes
_CORRELATION_WEIGHT = 3.5  # gives a correlation about 0.6 of an envelope's spread, since it is the noisier
_CORRELATION_NOISE = 0.08  # added in training, as no gain changes a correlation and it would be learnt by heart
_GAIN_SPREAD = 0.13  # of each channel's log amplitude in training, for contact that changes while the band is worn
_LINE_RIDGE = 0.03  # per row, on inputs of spread 1: neighbouring speeds are nearly collinear
_UNMIXING_SHRINKAGE = 0.05  # of the mean power, so that whitening does not raise a silent direction's noise
_HIDDEN = (128, 64, 64)  # units: few enough to fit in seconds without torch
_LEARNING_RATES = (3e-3, 3e-3, 1e-3, 3e-4)  # one epoch each, falling so that the weights settle
_MIN_SECONDS = 1.0  # with targets: less is a slip in the file, not a calibration


@dataclass(frozen=True, eq=False)
class _Sample:
    """Standardised rows to fit on, and how they were standardised."""

    inputs: Floats
    wanted: Floats
    unmixing: Floats
    mean: Floats
    scale: Floats
    truth: Floats  # (steps, targets) in their own units, at every step that has them all


def fit_regressors(
    spec: SignalSpec, electrodes: Electrodes, takes: Sequence[Take], *, rough: bool = False
) -> tuple[Regressor, ...]:
    """One for the forces and one for the pose, of each set of takes that share those columns."""
    groups: dict[tuple[bool, tuple[Take, ...]], list[str]] = defaultdict(list)
    for name in dict.fromkeys(name for take in takes for name in take.targets):
        groups[name.startswith("force"), tuple(take for take in takes if name in take.targets)].append(name)
    return tuple(
        _fit(_FORCE if is_force else _ROUGH_POSE if rough else _POSE, tuple(names), spec, electrodes, sharing)
        for (is_force, sharing), names in groups.items()
    )


def step_targets(spec: SignalSpec, take: Take, names: Sequence[str]) -> Floats:
    """(steps, names): the values at each step's newest sample."""
    return np.column_stack([take.targets[name][spec.hop - 1 :: spec.hop] for name in names]).astype(float)


def _fit(
    recipe: _Recipe, names: tuple[str, ...], spec: SignalSpec, electrodes: Electrodes, takes: Sequence[Take]
) -> Regressor:
    if spec.kind != "raw" or spec.channels > _MOST_PAIRED_CHANNELS:  # envelopes have no phase to share
        recipe = replace(recipe, correlation_seconds=())
    if recipe.networks and has_new_wearer(spec, electrodes, takes, names):
        # Another person's muscles lie elsewhere, so their takes only give the networks a start.
        newest = max(take.wearing for take in takes)
        start = _sample(recipe, names, spec, electrodes, [take for take in takes if take.wearing < newest])
        sample = _sample(recipe, names, spec, electrodes, [take for take in takes if take.wearing == newest])
    else:
        start = sample = _sample(recipe, names, spec, electrodes, takes)
    inputs, wanted = sample.inputs, sample.wanted
    centre, spread = _centre_and_spread(sample.truth)

    def in_units(layers: Perceptron) -> Perceptron:
        weights, biases = ([part.astype(float) for part in parts] for parts in (layers.weights, layers.biases))
        return Perceptron((*weights[:-1], weights[-1] * spread), (*biases[:-1], biases[-1] * spread + centre))

    landmarks = inputs[: recipe.landmarks].astype(float)
    on_inputs = [_fit_network(start, sample, seed) for seed in range(recipe.networks)]
    low, high = np.percentile(sample.truth, [1, 99.5], axis=0)  # a sensor's glitches are not its range
    return Regressor(
        names=names,
        unmixing=sample.unmixing,
        seconds=np.array(recipe.seconds),
        exponents=np.array(recipe.exponents),
        mean=sample.mean.astype(float),
        scale=sample.scale.astype(float),
        landmarks=landmarks,
        decay=recipe.decay,
        on_kernel=in_units(_fit_kernel(recipe, inputs[:_KERNEL_ROWS], wanted[:_KERNEL_ROWS], landmarks)),
        on_inputs=tuple(map(in_units, on_inputs or [_fit_line(inputs, wanted, _LINE_RIDGE)])),
        low=low,
        high=high,
        ceiling=high + recipe.headroom * (high - low),
        even_start=True,
        correlation_seconds=recipe.correlation_seconds,
        correlation_weight=_CORRELATION_WEIGHT,
    )


def _sample(
    recipe: _Recipe, names: tuple[str, ...], spec: SignalSpec, electrodes: Electrodes, takes: Sequence[Take]
) -> _Sample:
    """Steps in random order, each varied as another moment of the wearing might have given it."""
    steps = [clean_steps(spec, electrodes, take.emg)[0] for take in takes]
    unmixing = _unmixing(spec, np.concatenate(steps).reshape(-1, spec.channels))
    seconds, exponents = np.array(recipe.seconds), np.array(recipe.exponents, dtype=np.float32)
    envelopes = np.concatenate([Envelopes(unmixing, seconds, spec.step_seconds, even_start=True)(x) for x in steps])
    truth = np.concatenate([step_targets(spec, take, names) for take in takes])
    known = np.isfinite(truth).all(axis=1)
    if known.sum() * spec.step_seconds < _MIN_SECONDS:
        raise RecordingError(
            f"Too few rows have a value for all of {', '.join(names)}", "Fill those columns in, or remove them."
        )
    wearings = np.concatenate([np.full(len(part), take.wearing) for take, part in zip(takes, steps, strict=True)])
    chance = known * np.linspace(recipe.oldest_weight, 1, len(truth)) / np.sqrt(np.bincount(wearings))[wearings]
    most = min(_MAX_CELLS // (envelopes[0].size * len(exponents)), _MOST_ROWS_A_STEP * int(known.sum()))
    count = min(recipe.rows, max(most, _FEWEST_ROWS))
    random = np.random.default_rng(0)
    rows = random.permutation(np.searchsorted(np.cumsum(chance), (np.arange(count) + 0.5) / count * chance.sum()))

    contact = random.normal(0, _GAIN_SPREAD, (count, 1, spec.channels))
    gains = np.exp(contact + random.normal(0, recipe.effort_spread, (count, 1, 1)))
    inputs = compress((envelopes[rows] * gains).astype(np.float32), exponents)
    mean, scale = inputs.mean(axis=0), inputs.std(axis=0).mean(axis=1, keepdims=True) + 1e-9
    inputs = ((inputs - mean) / scale).reshape(count, -1)
    if recipe.correlation_seconds:
        slow = np.array(recipe.correlation_seconds)
        pairs = np.concatenate([Correlations(unmixing, slow, spec.step_seconds)(part) for part in steps])
        varied = random.normal(pairs[rows].reshape(count, -1), _CORRELATION_NOISE)
        inputs = np.concatenate([inputs, _CORRELATION_WEIGHT * varied], axis=1, dtype=np.float32)
    centre, spread = _centre_and_spread(truth[known])
    return _Sample(inputs, ((truth[rows] - centre) / spread).astype(np.float32), unmixing, mean, scale, truth[known])


def _centre_and_spread(truth: Floats) -> tuple[Floats, Floats]:
    return truth.mean(axis=0), truth.std(axis=0) + 1e-12


def _unmixing(spec: SignalSpec, samples: Floats) -> Floats:
    """Symmetric whitening for raw EMG, and in any case a scale that gives each channel a mean size of 1."""
    unmixing = np.eye(spec.channels)
    if spec.kind == "raw":
        values, vectors = np.linalg.eigh(samples.T @ samples / len(samples))
        unmixing = vectors / np.sqrt(values + _UNMIXING_SHRINKAGE * values.mean()) @ vectors.T
    size = np.abs(samples @ unmixing).mean(axis=0)
    return unmixing / (size + 0.01 * size.mean())  # a dead channel stays small


def _fit_line(inputs: Floats, wanted: Floats, ridge: float) -> Perceptron:
    from sklearn.linear_model import Ridge

    line = Ridge(ridge * len(inputs)).fit(inputs.astype(float), wanted)
    return Perceptron((line.coef_.reshape(wanted.shape[1], -1).T,), (line.intercept_,))


def _fit_kernel(recipe: _Recipe, inputs: Floats, wanted: Floats, landmarks: Floats) -> Perceptron:
    """Kernel ridge regression by the Nystroem method."""
    values, vectors = np.linalg.eigh(kernel(landmarks, landmarks, recipe.decay))
    basis = vectors / np.sqrt(np.maximum(values, 1e-5))
    line = _fit_line(kernel(inputs, landmarks, recipe.decay) @ basis, wanted, recipe.kernel_ridge)
    return Perceptron((basis @ line.weights[0],), line.biases)


def _fit_network(start: _Sample, sample: _Sample, seed: int) -> Perceptron:
    """The first half of the epochs are on `start`."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPRegressor

    network = MLPRegressor(
        hidden_layer_sizes=_HIDDEN, alpha=0.03, batch_size=128, max_iter=1, warm_start=True, random_state=seed
    )
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        for epoch, rate in enumerate(_LEARNING_RATES):
            rows = start if 2 * epoch < len(_LEARNING_RATES) else sample
            wanted = rows.wanted[:, 0] if rows.wanted.shape[1] == 1 else rows.wanted
            network.set_params(learning_rate_init=rate).fit(rows.inputs, wanted)
    return Perceptron(tuple(network.coefs_), tuple(network.intercepts_))
