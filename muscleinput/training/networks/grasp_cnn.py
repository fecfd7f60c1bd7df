"""A small convolutional network that names the grasp or finger."""

import torch
from torch import Tensor, nn

from muscleinput.training.networks.base import Net, Recipe, Task


class Architecture(Net):
    classifies = True
    recipe = Recipe(800)

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        hop = task.spec.hop
        self.window = task.samples(0.2, hop)
        self.filters = nn.Conv1d(task.spec.channels, 32, 3, padding=1, bias=False)
        self.pool = nn.AvgPool1d(hop)
        self.head = nn.Sequential(
            nn.BatchNorm1d(32),
            nn.Flatten(),
            nn.Linear(32 * self.window // hop, 64),
            nn.ReLU(),
            nn.Linear(64, task.outputs),
        )

    def forward(self, windows: Tensor) -> Tensor:
        return self.head(torch.log(self.pool(self.filters(windows) ** 2) + 1e-3))[:, None]
