"""Becker et al., "TouchSense: Classifying Finger Touches and Measuring their Force with an EMG Armband"."""

import torch
from torch import Tensor, nn

from muscleinput.training.networks.base import Net, Recipe, Task
from muscleinput.training.networks.hearing import Montage, frame_power, loudness, stretch

_WINDOWS, _WINDOW_SECONDS = 5, 0.05
_FILTERS, _FEATURES, _UNITS = 4, 3, 48  # the paper's k, l and m
_FILTER_SECONDS = 0.015
_FILTERED_RATE = 250.0  # the filters' power needs no more of their outputs a second


class Architecture(Net):
    """The same filters on every channel, a dense layer, and three LSTM layers over five windows."""

    classifies = regresses = majority = True
    recipe = Recipe(1000, learning_rate=6e-3, weight_decay=0.1)

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        stride = max(1, round(task.spec.rate / _FILTERED_RATE))
        taps = max(2, task.samples(_FILTER_SECONDS))
        self.window = _WINDOWS * task.samples(_WINDOW_SECONDS * stretch(task), stride) + taps - stride
        self.montage = Montage(task.spec)
        self.per_channel = nn.Conv2d(1, _FILTERS, (1, taps), (1, stride), bias=False)
        self.reduce = nn.Conv2d(_FILTERS, _FEATURES, 1)
        features = _FEATURES * self.montage.width
        self.level = nn.BatchNorm1d(features)
        self.dense = nn.Sequential(nn.Linear(features, _UNITS), nn.ReLU(), nn.Dropout(0.15))
        self.memory = nn.LSTM(_UNITS, _UNITS, num_layers=3, batch_first=True)
        self.head = nn.Linear(2 * _UNITS, task.outputs)

    def forward(self, windows: Tensor) -> Tensor:
        filtered = self.per_channel(self.montage(windows)[:, None])
        features = self.reduce(loudness(frame_power(filtered, _WINDOWS))).flatten(1, 2)
        heard = self.dense(self.level(features).transpose(1, 2))
        # The newest window also goes round the LSTMs, which alone learn slowly from one short calibration.
        outputs: Tensor = self.head(torch.cat([self.memory(heard)[0][:, -1:], heard[:, -1:]], dim=2))
        return outputs
