"""The calibration as windows to draw at random, each with what held at its end."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from muscleinput.arrays import Ints
from muscleinput.decoding.model import Model, Take
from muscleinput.errors import RecordingError
from muscleinput.training.activity_fit import IDLE, UNSURE, mark_rows
from muscleinput.training.examples import clean_steps, gather
from muscleinput.training.networks.base import Batch, Net

_LEAST_SPREAD = 0.1  # of the whole calibration's, or a joint that was held still would have its noise learnt


class Windows:
    """Silence comes before each take, just as before a stream's first sample."""

    def __init__(self, net: Net, model: Model, takes: Sequence[Take], order: Ints) -> None:
        spec, task = model.signal, net.task
        signals = [clean_steps(spec, model.electrodes, take.emg)[0].reshape(-1, spec.channels) for take in takes]
        lengths = [len(signal) for signal in signals]
        self.seconds = sum(lengths) / spec.rate
        self.scale = float(np.sqrt(sum(np.vdot(signal, signal) for signal in signals) / sum(lengths) / spec.channels))
        classes = np.repeat(_step_classes(model, takes), spec.hop) if task.classes else np.full(sum(lengths), UNSURE)
        values = np.concatenate(
            [_values(take, task.targets)[:count] for take, count in zip(takes, lengths, strict=True)]
        )
        if empty := np.compress(~np.isfinite(values).any(axis=0), task.targets).tolist():
            raise RecordingError(f"The recordings have no value for {', '.join(empty)}", "Fill it in, or remove it.")
        # Ranges come from the whole calibration, since a short refit may hardly move some joint.
        ever = np.concatenate([_values(take, task.targets) for take in dict.fromkeys([*model.takes, *takes])])
        self.kind = spec.kind
        self.centre = np.nanmean(values, axis=0)
        self.spread = np.maximum(np.nanstd(values, axis=0), _LEAST_SPREAD * np.nanstd(ever, axis=0)) + 1e-9
        self.low, self.high = np.nanpercentile(ever, [1, 99.5], axis=0).reshape(2, -1)
        self.extremes = np.array([np.nanmin(ever, axis=0), np.nanmax(ever, axis=0)])
        wearings = np.repeat([take.wearing for take in takes], lengths)
        chance = (classes != UNSURE) | np.isfinite(values).any(axis=1)
        chance = chance / np.sqrt(np.bincount(wearings))[wearings]  # a short refit must not drown
        if task.classes:  # nor must presses, in a long rest
            chance /= np.sqrt(np.bincount(classes > IDLE))[(classes > IDLE).astype(int)]
        unlabelled = np.repeat([not (take.labels or take.targets) for take in takes], lengths)
        starts = np.repeat(np.cumsum([0, *lengths[:-1]]), net.window)

        def padded(rows: np.ndarray, fill: float) -> Tensor:
            return torch.from_numpy(np.insert(rows, starts, fill, axis=0))

        signal = np.concatenate(signals, dtype=np.float32)[:, order] / np.float32(self.scale)
        self._windows = padded(signal, 0).T.contiguous().unfold(1, net.window, 1)
        self._classes = padded(classes.astype(np.int64), UNSURE)
        self._values = padded(((values - self.centre) / self.spread).astype(np.float32), np.nan)
        self._labelled = padded(chance, 0).cumsum(0)
        self._unlabelled = padded(unlabelled.astype(float), 0).cumsum(0)
        self._ages = torch.arange(net.span - 1, -1, -1) * net.span_samples

    @property
    def has_unlabelled(self) -> bool:
        return bool(self._unlabelled[-1])

    def draw(self, count: int, *, unlabelled: bool = False) -> Batch:
        """`unlabelled` draws from the takes that have neither labels nor targets."""
        running = self._unlabelled if unlabelled else self._labelled
        ends = torch.searchsorted(running, torch.rand(count, dtype=running.dtype) * running[-1], right=True)
        moments = ends[:, None] - self._ages
        windows = self._windows[:, ends - self._windows.shape[2] + 1].transpose(0, 1).contiguous()
        return Batch(windows, self._classes[moments], self._values[moments])


def _values(take: Take, names: Sequence[str]) -> np.ndarray:
    values = np.full((len(take.emg), len(names)), np.nan)
    for index, name in enumerate(names):
        values[:, index] = take.targets.get(name, np.nan)
    return values


def _step_classes(model: Model, takes: Sequence[Take]) -> Ints:
    """Numbered by all the model's moves, of which these takes may show only some."""
    assert model.classifier
    examples = gather(model.signal, model.electrodes, takes)
    numbers = [IDLE, *(1 + model.classifier.moves.index(move) for move in examples.moves), UNSURE]
    return np.array(numbers)[mark_rows(examples)]
