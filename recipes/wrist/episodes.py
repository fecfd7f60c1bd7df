"""Training imitates use: a few examples from one wearing, and moments to name from that wearing or another."""

import random
from collections.abc import Sequence
from typing import NamedTuple

import torch
from torch import Tensor

from muscleinput.calibration.script import WRIST_GESTURES
from muscleinput.signal.turns import possible_turns
from recipes.wrist.network import CHANNELS, CLASSES, GESTURES, OLDEST, POWERS
from recipes.wrist.sessions import Session

MOMENTS = 16  # in an episode
_USUAL = torch.tensor([True, *(name in WRIST_GESTURES for name in GESTURES)])
_ORDERS = torch.stack([torch.tensor(turn.order(CHANNELS).copy()) for turn in possible_turns(CHANNELS)])
_TURNED = 0.3  # of episodes, in which the band has moved by a whole electrode since the refit
# Spreads, in electrodes for a slip and otherwise in log power.
_SLIP, _CONTACT, _BUILD, _EFFORT = 0.35, 0.25, 0.35, 0.5


class Episodes(NamedTuple):
    moments: Tensor
    examples: Tensor
    shown: Tensor
    classes: Tensor


class Sampler:
    def __init__(self, sessions: Sequence[Session], seed: int) -> None:
        self._random = random.Random(seed)
        self._pairs = [(a, b, matching_order(a, b)) for a in sessions for b in sessions if a.person == b.person]
        self._running = {session: session.chances.double().cumsum(0) for session in sessions}

    def draw(self, count: int) -> Episodes:
        drawn = [self._episode(*self._random.choice(self._pairs)) for _ in range(count)]
        moments, examples, classes = map(torch.stack, zip(*drawn, strict=True))
        # The corpus never has one gesture soon after another, and a wake pattern does.
        hurried = torch.rand(count, MOMENTS, 1) < 0.25 * (classes[..., None] > 0)
        moments[..., OLDEST] = torch.where(hurried, moments[..., OLDEST].roll(1, 1), moments[..., OLDEST])
        rest = examples[:, :1, :, :POWERS].clone()
        build = _BUILD * torch.randn(count, 1, CHANNELS, 1)  # in examples and moments alike, it makes a new person
        contact = _CONTACT * torch.randn(count, 1, CHANNELS, 1) + _CONTACT * torch.randn(count, 1, 1, 1)
        slip = _SLIP * torch.randn(count, 1, 1, 1)
        moments = _slipped(_varied(moments, rest, build + contact), slip / 2)
        examples = _slipped(_varied(examples, rest, build), -slip / 2)
        kind = torch.rand(count, 1)
        shown = torch.where(kind < 0.7, _USUAL, (torch.rand(count, CLASSES) < 0.6) | (kind > 0.9))
        shown[:, 0] = True
        shown[:, -1] |= ~shown[:, 1:].any(1)
        return Episodes(moments, examples, shown.float(), classes)

    def _episode(self, refit: Session, use: Session, order: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        length, repeats = self._random.randrange(len(refit.examples[0])), self._random.choice([1, 2, 2])
        examples = [
            each[length, self._random.choices(range(each.shape[1]), k=repeats if index else 3 * repeats)].mean(0)
            for index, each in enumerate(refit.examples)
        ]
        running = self._running[use]
        rows = torch.searchsorted(running, torch.rand(MOMENTS, dtype=running.dtype) * running[-1], right=True)
        turn = self._random.choices((0, -1, 1), (1 - _TURNED, _TURNED / 2, _TURNED / 2))[0]
        return use.moments[rows][:, order.roll(turn)], torch.stack(examples), use.classes[rows]


def matching_order(first: Session, second: Session) -> Tensor:
    """Turns the second wearing to sit like the first, as a refit would have been asked to."""
    ours, theirs = (torch.stack([each[-1, :, :, 0].mean(0) for each in one.examples[1:]]) for one in (first, second))
    return _ORDERS[torch.stack([(theirs[:, order] - ours).var(1).sum() for order in _ORDERS]).argmin()]


def _varied(descriptions: Tensor, rest: Tensor, gain: Tensor) -> Tensor:
    """Effort scales only what rises above rest."""
    power, floor = descriptions[..., :POWERS].exp(), rest.exp()
    effort = torch.exp(_EFFORT * torch.randn(*descriptions.shape[:2], 1, 1))
    varied = (torch.minimum(power, floor) + (power - floor).clamp(min=0) * effort).log() + gain
    return torch.cat([varied, descriptions[..., POWERS:]], dim=-1)


def _slipped(descriptions: Tensor, slip: Tensor) -> Tensor:
    neighbours = torch.where(slip > 0, descriptions.roll(1, 2), descriptions.roll(-1, 2))
    return descriptions + slip.abs() * (neighbours - descriptions)
