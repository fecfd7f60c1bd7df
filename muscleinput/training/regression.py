"""Fit force and pose."""

import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.decoding.model import Take
from muscleinput.decoding.regressor import Layers, Regressor, compress, kernel
from muscleinput.errors import RecordingError
from muscleinput.signal.electrodes import Electrodes
from muscleinput.signal.envelopes import Envelopes
from muscleinput.signal.frontend import SignalSpec
from muscleinput.training.examples import clean_steps


@dataclass(frozen=True)
class _Recipe:
    seconds: tuple[float, ...]
    exponents: tuple[float, ...]
    rows: int
    landmarks: int
    decay: float
    kernel_ridge: float
    networks: int  # 0: a line instead
    headroom: float  # beyond the calibration's range, as a share of it
    oldest_weight: float  # of the calibration's start against its end, which fatigue and drift make more telling


# Force follows the muscles closely and nearly in proportion. A pose depends on how the hand got there.
_FORCE = _Recipe((0.05, 0.12, 0.3), (1.0, 0.5), 8_000, 300, 0.3, 1e-4, 0, 0.4, 0.4)
_POSE = _Recipe((0.05, 0.15, 0.4, 1.0, 2.5, 6.0), (0.6, 0.15), 60_000, 500, 1.0, 2e-5, 3, 0.0, 1.0)
_ROUGH_POSE = replace(_FORCE, rows=4_000, landmarks=200, headroom=0.0)  # enough for the simulated arm
_MAX_CELLS = 12_000_000  # rows times inputs, which bounds time and memory on a large grid
_GAIN_SPREAD = 0.13  # of log amplitude, for each channel
_LINE_RIDGE = 0.03
_UNMIXING_SHRINKAGE = 0.05
_HIDDEN = (128, 64, 64)
_LEARNING_RATES = (3e-3, 3e-3, 1e-3, 3e-4)  # one epoch each
_MIN_SECONDS = 1.0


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
    steps = [clean_steps(spec, electrodes, take.emg)[0] for take in takes]
    unmixing = _unmixing(spec, np.concatenate(steps).reshape(-1, spec.channels))
    seconds, exponents = np.array(recipe.seconds), np.array(recipe.exponents)
    envelopes = np.concatenate([Envelopes(unmixing, seconds, spec.step_seconds)(part) for part in steps])
    truth = np.concatenate([step_targets(spec, take, names) for take in takes])
    known = np.isfinite(truth).all(axis=1)
    if known.sum() * spec.step_seconds < _MIN_SECONDS:
        raise RecordingError(
            f"Too few rows have a value for all of {', '.join(names)}", "Fill those columns in, or remove them."
        )
    wearings = np.concatenate([np.full(len(part), take.wearing) for take, part in zip(takes, steps, strict=True)])
    chance = known * np.linspace(recipe.oldest_weight, 1, len(truth)) / np.sqrt(np.bincount(wearings))[wearings]
    count = min(recipe.rows, max(_MAX_CELLS // (envelopes[0].size * len(exponents)), 4000))
    random = np.random.default_rng(0)
    rows = random.permutation(np.searchsorted(np.cumsum(chance), (np.arange(count) + 0.5) / count * chance.sum()))

    gains = np.exp(random.normal(0, _GAIN_SPREAD, (count, 1, spec.channels)))
    inputs = compress((envelopes[rows] * gains).astype(np.float32), exponents.astype(np.float32))
    mean, scale = inputs.mean(axis=0), inputs.std(axis=0).mean(axis=1, keepdims=True) + 1e-9
    inputs = ((inputs - mean) / scale).reshape(count, -1)
    centre, spread = truth[known].mean(axis=0), truth[known].std(axis=0) + 1e-12
    wanted = ((truth[rows] - centre) / spread).astype(np.float32)

    def in_units(layers: Layers) -> Layers:
        weights, biases = ([part.astype(float) for part in parts] for parts in (layers.weights, layers.biases))
        return Layers((*weights[:-1], weights[-1] * spread), (*biases[:-1], biases[-1] * spread + centre))

    landmarks = inputs[: recipe.landmarks].astype(float)
    on_inputs = [_fit_network(inputs, wanted, seed) for seed in range(recipe.networks)]
    low, high = np.percentile(truth[known], [1, 99.5], axis=0)
    return Regressor(
        names=names,
        unmixing=unmixing,
        seconds=seconds,
        exponents=exponents,
        mean=mean.astype(float),
        scale=scale.astype(float),
        landmarks=landmarks,
        decay=recipe.decay,
        on_kernel=in_units(_fit_kernel(recipe, inputs[:20_000], wanted[:20_000], landmarks)),
        on_inputs=tuple(map(in_units, on_inputs or [_fit_line(inputs, wanted, _LINE_RIDGE)])),
        low=low,
        high=high,
        ceiling=high + recipe.headroom * (high - low),
    )


def _unmixing(spec: SignalSpec, samples: Floats) -> Floats:
    """Symmetric whitening for raw EMG, and in any case a scale that gives each channel a mean size of 1."""
    unmixing = np.eye(spec.channels)
    if spec.kind == "raw":
        values, vectors = np.linalg.eigh(samples.T @ samples / len(samples))
        unmixing = vectors / np.sqrt(values + _UNMIXING_SHRINKAGE * values.mean()) @ vectors.T
    size = np.abs(samples @ unmixing).mean(axis=0)
    return unmixing / (size + 0.01 * size.mean())


def _fit_line(inputs: Floats, wanted: Floats, ridge: float) -> Layers:
    from sklearn.linear_model import Ridge

    line = Ridge(ridge * len(inputs)).fit(inputs.astype(float), wanted)
    return Layers((line.coef_.reshape(wanted.shape[1], -1).T,), (line.intercept_,))


def _fit_kernel(recipe: _Recipe, inputs: Floats, wanted: Floats, landmarks: Floats) -> Layers:
    """Kernel ridge regression by the Nystroem method."""
    values, vectors = np.linalg.eigh(kernel(landmarks, landmarks, recipe.decay))
    basis = vectors / np.sqrt(np.maximum(values, 1e-5))
    line = _fit_line(kernel(inputs, landmarks, recipe.decay) @ basis, wanted, recipe.kernel_ridge)
    return Layers((basis @ line.weights[0],), line.biases)


def _fit_network(inputs: Floats, wanted: Floats, seed: int) -> Layers:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPRegressor

    network = MLPRegressor(
        hidden_layer_sizes=_HIDDEN, alpha=0.03, batch_size=128, max_iter=1, warm_start=True, random_state=seed
    )
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        for rate in _LEARNING_RATES:
            network.set_params(learning_rate_init=rate).fit(inputs, wanted[:, 0] if wanted.shape[1] == 1 else wanted)
    return Layers(tuple(network.coefs_), tuple(network.intercepts_))
