"""The 3D CNN of Rahimi et al.: joint positions and force at once, from grids of electrodes."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from muscleinput.training.networks.augmentation import vary_wearing
from muscleinput.training.networks.base import Batch, Net, Recipe, Task
from muscleinput.training.networks.distortions import add_noise, scale_wavelets, warp_magnitude
from muscleinput.training.networks.levels import compress

_VALUES = 320 * 192  # in the paper's window. Fewer channels, or a lower rate, spend them on a longer past.
_SHORTEST, _LONGEST = 0.094, 5.0  # seconds in a window: the paper's, and neuropose's
_POTENTIAL_SECONDS, _STRIDE_SECONDS = 0.015, 0.004  # a filter spans one action potential, and moves a quarter of it
_FILTERS, _WIDTH, _HIDDEN = 4, 32, 128  # filters, maps and units: few enough to run 320 channels live on one core
_AGES = 9  # stretches that a window is pooled into, which the two convolutions bring down to 2
_LARGE = 12_000  # values in a window, above which a step of training is dear


def _age_bins(length: int) -> Tensor:
    """(length, _AGES): means over stretches that are the longer the older they are."""
    edges = np.round(np.geomspace(1, length - _AGES + 1, _AGES)) + np.arange(_AGES)
    members = functional.one_hot(torch.tensor(np.searchsorted(edges, np.arange(length, 0, -1)))).float()
    return members / members.sum(dim=0)


class Architecture(Net):
    regresses = True
    outputs_per_second = 32.0
    recipe = Recipe(1200, batch=48, learning_rate=4e-3, weight_decay=0.1)
    ages: Tensor
    sample_ages: Tensor

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        grids, rows, columns = task.grid
        rate, channels, raw = task.spec.rate, task.spec.channels, task.spec.kind == "raw"
        self.stride = task.samples(_STRIDE_SECONDS)
        self.window = task.samples(min(max(_VALUES / channels / rate, _SHORTEST), _LONGEST), 8 * self.stride)
        if channels * self.window > _LARGE:
            self.recipe, self.adapting_recipe = Recipe(700, 24, 4e-3, 0.1), Recipe(150, 24, 1e-3)
        self.register_buffer("ages", _age_bins(self.window // self.stride), persistent=False)
        self.register_buffer("sample_ages", self.ages.repeat_interleave(self.stride, 0) / self.stride, persistent=False)
        # The same filters look for action potentials under every electrode. An envelope has none left to find.
        self.taps = max(3, task.samples(_POTENTIAL_SECONDS))
        self.potentials = nn.Conv2d(1, _FILTERS, (1, self.taps), (1, self.stride), bias=False) if raw else None
        maps = 2 * grids * (1 + _FILTERS * raw)
        tall, step = 3 if rows > 1 else 1, 2 if rows * columns > 16 else 1
        self.grids = nn.Sequential(
            nn.BatchNorm3d(maps),
            nn.Conv3d(maps, _WIDTH, (tall, 3, 3), (step, step, 2), (tall // 2, 0, 0), bias=False),
            nn.BatchNorm3d(_WIDTH),
            nn.GELU(),
            nn.Dropout3d(0.05),
            nn.Conv3d(_WIDTH, _WIDTH, (tall, 1, 2), (step, 1, 2), (tall // 2, 0, 0), bias=False),
            nn.BatchNorm3d(_WIDTH),
            nn.GELU(),
            nn.Flatten(),
        )
        features = _WIDTH * -(-rows // step**2) * -(-columns // step) * (_AGES // 4)
        self.perceptron = nn.Sequential(
            nn.Linear(features, _HIDDEN),
            nn.GELU(),
            nn.Linear(_HIDDEN, _HIDDEN),
            nn.GELU(),
            nn.Linear(_HIDDEN, task.outputs),
        )

    def forward(self, windows: Tensor) -> Tensor:
        levels = (windows.abs() @ self.sample_ages)[:, None]
        if self.potentials:
            found = self.potentials(functional.pad(windows, (self.taps - self.stride, 0))[:, None])
            levels = torch.cat([levels, found.abs() @ self.ages], dim=1)
        maps = compress(levels).reshape(windows.shape[0], -1, *self.task.grid[1:], _AGES)
        wrapped = torch.cat([maps[..., -1:, :], maps, maps[..., :1, :]], dim=3)  # columns run round the arm
        return self.perceptron(self.grids(wrapped))[:, None]

    def augment(self, batch: Batch) -> Batch:
        """A quarter each: as it is, and the paper's three."""
        plain, noisy, warped, rebuilt = vary_wearing(batch.windows, noise=0).tensor_split(4)
        parts = [plain, add_noise(noisy, self.task.spec.kind), warp_magnitude(warped), scale_wavelets(rebuilt)]
        return batch._replace(windows=torch.cat(parts))

    def loss(self, outputs: Tensor, batch: Batch) -> Tensor:
        known = torch.isfinite(batch.values)
        return functional.l1_loss(outputs[known], batch.values[known])
