"""What an architecture is told, and what it has to provide."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from muscleinput.signal.frontend import SignalSpec
from muscleinput.training.activity_fit import UNSURE
from muscleinput.training.networks.augmentation import vary_wearing

if TYPE_CHECKING:
    from muscleinput.training.networks.windows import Windows

Progress = Callable[[str, int, int, float], None]  # the stage's name, steps done, steps in all, and the loss


@dataclass(frozen=True)
class Task:
    spec: SignalSpec
    classes: int  # rest and the moves; 0 if there are none to learn
    targets: tuple[str, ...]
    grid: tuple[int, ...]  # grids, rows, columns: channels are numbered row by row, and grid by grid
    move_seconds: float  # how long a usual move lasts
    mirrored: bool = False  # whether the model is for the other arm than the labelled recordings'

    @property
    def outputs(self) -> int:
        return self.classes + len(self.targets)

    def samples(self, seconds: float, multiple: int = 1) -> int:
        """That long at this rate, as a whole number of `multiple`."""
        return max(1, round(seconds * self.spec.rate / multiple)) * multiple


class Batch(NamedTuple):
    windows: Tensor  # (batch, channels, window), scaled to an RMS of about 1
    classes: Tensor  # (batch, span): 0 for rest, 1 + a move's index, or UNSURE
    values: Tensor  # (batch, span, targets), with mean 0 and spread 1; NaN where unknown


@dataclass(frozen=True)
class Recipe:
    steps: int
    batch: int = 64
    learning_rate: float = 3e-3
    weight_decay: float = 0.01


class Net(nn.Module):
    """`forward` maps a batch's windows to (batch, span, logits + values). The last of the span is the present."""

    classifies: ClassVar[bool] = False
    regresses: ClassVar[bool] = False
    majority: ClassVar[bool] = False  # see Network
    adapts_on_old_takes: ClassVar[bool] = True  # whether `--from` trains on the stored calibration too
    recipe: Recipe
    adapting_recipe: Recipe = Recipe(300, learning_rate=1e-3)
    window: int  # samples
    outputs_per_second: float = 50.0
    span: int = 1  # how many moments of the window it gives outputs for, in training
    span_samples: int = 1  # between two of those

    def __init__(self, task: Task) -> None:
        super().__init__()
        self.task = task

    def augment(self, batch: Batch) -> Batch:
        return batch._replace(windows=vary_wearing(batch.windows))

    def loss(self, outputs: Tensor, batch: Batch) -> Tensor:
        return self.class_loss(outputs, batch) + self.value_loss(outputs, batch)

    def prepare(self, windows: "Windows") -> None:
        """Take note of the calibration, before training and before adapting."""

    def pretrain(self, windows: "Windows", progress: Progress, effort: float) -> None:
        """Whatever comes before the labels. `effort` scales the number of steps."""

    def start_adapting(self) -> Iterable[nn.Parameter]:
        """The parameters that `--from` may change."""
        return self.parameters()

    def class_loss(self, outputs: Tensor, batch: Batch) -> Tensor:
        known = batch.classes != UNSURE
        if not self.task.classes or not known.any():
            return outputs.sum() * 0
        logits = outputs[..., : self.task.classes]
        return functional.cross_entropy(logits[known], batch.classes[known], label_smoothing=0.01)

    def value_loss(self, outputs: Tensor, batch: Batch) -> Tensor:
        known = torch.isfinite(batch.values)
        if not known.any():
            return outputs.sum() * 0
        return functional.mse_loss(outputs[..., self.task.classes :][known], batch.values[known])
