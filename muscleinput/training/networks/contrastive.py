"""Pretraining with no labels: two distortions of one window are to look alike, and unlike any other window."""

from collections.abc import Callable

import torch
from torch import Tensor, nn
from torch.nn import functional

from muscleinput.training.networks.base import Progress, Recipe, Windows
from muscleinput.training.networks.distortions import add_noise, mask_time, warp_time
from muscleinput.training.networks.loop import optimise

STAGE = "pretraining"
_RECIPE = Recipe(300, batch=24)  # under a third of the steps that the labels get
_TEMPERATURE = 0.2  # divides cosine similarities: a low one stresses the windows that are most alike


def contrastive_loss(first: Tensor, second: Tensor) -> Tensor:
    """Each is (batch, features). Every row has to pick out its twin among all the others, by cosine."""
    rows = functional.normalize(torch.cat([first, second]), dim=1)
    likeness = (rows @ rows.T / _TEMPERATURE).masked_fill(torch.eye(len(rows), dtype=torch.bool), -torch.inf)
    return functional.cross_entropy(likeness, torch.arange(len(rows)).roll(len(first)))


def pretrain_encoder(
    parts: nn.Module,
    encode: Callable[[Tensor], Tensor],
    width: int,
    windows: Windows,
    progress: Progress,
    effort: float,
) -> None:
    """`encode` gives (batch, width, moments) by means of `parts`. Unlabelled takes fill half of each batch."""
    head = nn.Sequential(nn.Linear(width, width), nn.ReLU(), nn.Linear(width, width // 2))
    distortions = (mask_time, warp_time, lambda signal: add_noise(signal, windows.kind))

    def batch_loss(size: int) -> Tensor:
        signal = torch.cat([windows.draw(size // 2, unlabelled=u).windows for u in (False, windows.has_unlabelled)])
        views = [distortions[index](signal) for index in torch.randperm(len(distortions))[:2].tolist()]
        return contrastive_loss(*head(encode(torch.cat(views)).mean(dim=2)).chunk(2))

    optimise(STAGE, [*parts.parameters(), *head.parameters()], batch_loss, _RECIPE, progress, effort)
