"""NeuroPose (Liu, Zhang and Gowda): an encoder, residual blocks and a decoder turn 5 s of signal into 5 s of pose.

Here no output looks ahead, so that each moment of a window trains what the live decoder needs, which is the last.
"""

from collections.abc import Iterable
from math import prod

import torch
from torch import Tensor, nn
from torch.nn import functional

from muscleinput.hand.skeleton import JOINTS
from muscleinput.training.networks.augmentation import vary_wearing
from muscleinput.training.networks.base import Batch, Net, Progress, Recipe, Task, Windows
from muscleinput.training.networks.contrastive import pretrain_encoder
from muscleinput.training.networks.levels import compress

_FRAMES, _FRAME_SECONDS = 64, 0.08  # the paper's 5 s, in a number of frames that the pools divide
_MOST_VALUES = 160_000  # in a window: a large, fast grid gets shorter frames
_POOLS, _WIDTHS = (2, 2, 2), (32, 48, 64)  # frames pooled and maps, by layer: narrow enough for one calibration
_RESIDUAL_BLOCKS = 3  # between the encoder and the decoder, whose convolutions let it see the whole window
_DROPOUT = 0.05  # share of maps: slight, since varied gains already hinder learning by heart
_SMOOTHNESS = 0.5  # weight of the squared change of velocity against the squared error, to calm jitter
_LEAK = 0.1  # of the bounds, in training: an output that is stuck beyond one must still learn


def _layer(inputs: int, outputs: int, *after: nn.Module) -> nn.Sequential:
    convolution = nn.Conv1d(inputs, outputs, 3, bias=False)
    return nn.Sequential(nn.ConstantPad1d((2, 0), 0.0), convolution, nn.BatchNorm1d(outputs), *after)


class _Residual(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.detour = nn.Sequential(_layer(width, width, nn.ReLU()), _layer(width, width))

    def forward(self, features: Tensor) -> Tensor:
        return torch.relu(features + self.detour(features))


class Architecture(Net):
    regresses = True
    adapts_on_old_takes = False
    recipe = Recipe(1000, batch=24, learning_rate=6e-3, weight_decay=0.1)
    adapting_recipe = Recipe(400, batch=16, learning_rate=0.15, weight_decay=0.0)
    span = _FRAMES // 2  # the older half has too little before it
    bounds: Tensor  # (2, targets), in the outputs' own scale

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        channels, raw = task.spec.channels, task.spec.kind == "raw"
        self.span_samples = max(1, min(task.samples(_FRAME_SECONDS), _MOST_VALUES // (channels * _FRAMES)))
        self.window = _FRAMES * self.span_samples
        inputs = channels * (4 if raw else 2)
        self.entry = nn.BatchNorm1d(inputs)
        self.encoder = nn.ModuleList(
            _layer(narrow, wide, nn.ReLU(), nn.Dropout1d(_DROPOUT))
            for narrow, wide in zip((inputs, *_WIDTHS), _WIDTHS, strict=False)
        )
        self.residual = nn.Sequential(*(_Residual(_WIDTHS[-1]) for _ in range(_RESIDUAL_BLOCKS)))
        self.decoder = nn.ModuleList(_layer(_WIDTHS[-1] + width, _WIDTHS[-1], nn.ReLU()) for width in _WIDTHS[::-1])
        self.exit = nn.Sequential(nn.Conv1d(_WIDTHS[-1], task.outputs, 1, bias=False), nn.BatchNorm1d(task.outputs))
        self.register_buffer("bounds", torch.zeros(2, task.outputs))

    def encode(self, windows: Tensor) -> tuple[Tensor, list[Tensor]]:
        """The compact representation, and what each layer of the encoder saw before its pooling."""
        if self.task.spec.kind == "raw":
            windows = torch.cat([windows, windows - functional.pad(windows[..., :-1], (1, 0))], dim=1)
        features, details = self.entry(compress(functional.avg_pool1d(windows.abs(), self.span_samples))), []
        for layer, pool in zip(self.encoder, _POOLS, strict=True):
            details.append(layer(features))
            features = functional.max_pool1d(details[-1], pool)
        return self.residual(features), details

    def forward(self, windows: Tensor) -> Tensor:
        features, details = self.encode(windows)
        length = self.span // prod(_POOLS)
        for layer, pool, detail in zip(self.decoder, _POOLS[::-1], details[::-1], strict=True):
            length *= pool  # only the span is decoded, with 4 moments more for the convolutions to look back on
            # A pooled value is known only at the last of its moments, so it stands for that one and those after.
            repeated = functional.interpolate(features, scale_factor=float(pool))
            known = functional.pad(repeated[..., : 1 - pool], (pool - 1, 0))
            features = layer(torch.cat([known[..., -length - 4 :], detail[..., -length - 4 :]], dim=1))
        free = self.exit(features[..., -self.span :]).transpose(1, 2)
        bounded = torch.minimum(torch.maximum(free, self.bounds[0]), self.bounds[1])
        return torch.lerp(bounded, free, _LEAK) if self.training else bounded

    def prepare(self, windows: Windows) -> None:
        for index, name in enumerate(self.task.targets):
            joint = JOINTS.get(name.removeprefix("angle_")) if name.startswith("angle_") else None
            limits = torch.tensor(joint or windows.extremes[:, index], dtype=torch.float64)
            self.bounds[:, index] = (limits - windows.centre[index]) / windows.spread[index]

    def augment(self, batch: Batch) -> Batch:
        reachable = batch.values.clamp(self.bounds[0], self.bounds[1])
        return batch._replace(windows=vary_wearing(batch.windows, contact=0.2, noise=0), values=reachable)

    def loss(self, outputs: Tensor, batch: Batch) -> Tensor:
        return self.value_loss(outputs, batch) + _SMOOTHNESS * outputs.diff(n=2, dim=1).square().mean()

    def pretrain(self, windows: Windows, progress: Progress, effort: float) -> None:
        if self.task.mirrored:
            parts = nn.ModuleList([self.entry, self.encoder, self.residual])
            pretrain_encoder(parts, lambda signal: self.encode(signal)[0], _WIDTHS[-1], windows, progress, effort)

    def start_adapting(self) -> Iterable[nn.Parameter]:
        self.requires_grad_(False)
        norms = nn.ModuleList(module for module in self.modules() if isinstance(module, nn.BatchNorm1d))
        return norms.requires_grad_().parameters()
