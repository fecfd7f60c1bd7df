"""The one training loop."""

import math
from collections.abc import Callable, Iterable

import torch
from torch import Tensor, nn

from muscleinput.errors import ModelError
from muscleinput.training.networks.base import Progress, Recipe

_WARM_UP_SHARE = 0.1  # of the steps, while Adam's estimates of the gradients' size settle
_LONGEST_GRADIENT = 2.0  # its norm, so that one batch with a spike cannot undo the training


def optimise(
    stage: str,
    parameters: Iterable[nn.Parameter],
    batch_loss: Callable[[int], Tensor],
    recipe: Recipe,
    progress: Progress,
    effort: float = 1.0,
) -> None:
    """`batch_loss` draws a batch of that size and gives its loss. `effort` scales the recipe's number of steps."""
    learnt, steps = list(parameters), max(2, round(recipe.steps * effort))
    optimiser = torch.optim.AdamW(learnt, recipe.learning_rate, weight_decay=recipe.weight_decay, fused=True)
    for step in range(steps):
        share = (step + 1) / steps
        rate = min(share / _WARM_UP_SHARE, 0.51 + 0.5 * math.cos(math.pi * share))
        optimiser.param_groups[0]["lr"] = rate * recipe.learning_rate
        loss = batch_loss(recipe.batch)
        if not math.isfinite(loss.item()):
            raise ModelError(f"Training {stage} diverged", "Check the recording for spikes, or try another --seed.")
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(learnt, _LONGEST_GRADIENT)
        optimiser.step()
        progress(stage, step + 1, steps, loss.item())
