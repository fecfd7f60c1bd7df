"""The network: it compares the present moment with the wearer's own examples of each gesture.

Every layer treats all electrodes alike, and both neighbours alike, so no turn or mirroring of the band changes its
answer. A refit therefore trains nothing: it only averages `describe` over each gesture, which needs no torch.
"""

import torch
from torch import Tensor, nn
from torch.nn.functional import relu

GESTURES = ("flexion", "extension", "radial", "ulnar", "pronation", "supination", "fist")  # as the corpus numbers them
CLASSES = 1 + len(GESTURES)  # rest comes first
CHANNELS, RATE, WINDOW = 8, 200.0, 96
POWERS, FEATURES = 8, 10  # the first of a description's features are logarithms of power
OLDEST = 3  # the feature that looks furthest back

_CODE, _COMPARISON, _HIDDEN = 16, 6, 48
_DEPTH = 7.0  # in log power below the wearer's gestures, where everything counts as silence
# In log odds. A wearer rests more than the corpus's did, and makes the gestures that they showed more than others.
_REST_BONUS, _UNSHOWN_COST = 1.0, 2.0


def _ring(distance: int) -> Tensor:
    """Averages the two electrodes that far to either side."""
    return (torch.eye(CHANNELS).roll(distance, 0) + torch.eye(CHANNELS).roll(-distance, 0)) / 2


_NEAR, _FAR = _ring(1), _ring(2)


def describe(windows: Tensor) -> Tensor:
    """From (batch, channels, WINDOW) to (batch, channels, FEATURES). Nothing in it is learnt."""
    now, recent = windows[..., -32:], windows[..., -48:]
    parts = [now, windows[..., -12:], windows[..., 32:64], windows[..., :32]]
    parts += [now[..., 1:] - now[..., :-1], now[..., 2:] + now[..., :-2], recent - _NEAR @ recent]
    powers = [(part * part).mean(-1) for part in parts] + [now.abs().mean(-1) ** 2]
    unit = recent / ((recent * recent).mean(-1, keepdim=True) + 1e-24).sqrt()
    likeness = [4 * (unit * (ring @ unit)).mean(-1) for ring in (_NEAR, _FAR)]
    return torch.stack([(power + 1e-24).log() for power in powers] + likeness, dim=-1)


class RingLayer(nn.Module):
    """A circular convolution with a symmetric kernel, which also hears the mean of the whole band."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        self.local, self.whole = nn.Linear(2 * inputs, outputs), nn.Linear(inputs, outputs, bias=False)

    def forward(self, ring: Tensor) -> Tensor:
        near = (ring.roll(1, -2) + ring.roll(-1, -2)) / 2
        return self.local(torch.cat([ring, near], dim=-1)) + self.whole(ring.mean(-2, keepdim=True))


class WristNet(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.encoder = nn.Sequential(RingLayer(FEATURES, 32), nn.ReLU(), RingLayer(32, _CODE))
        self.compare = nn.Linear(_CODE, _COMPARISON)
        self.moment = nn.Linear(_CODE + CLASSES * _COMPARISON, _HIDDEN)
        self.wearer = nn.Linear(CLASSES * (_CODE + 1), _HIDDEN, bias=False)
        self.mix = RingLayer(_HIDDEN, _HIDDEN)
        self.head = nn.Sequential(nn.Linear(_HIDDEN, 64), nn.ReLU(), nn.Linear(64, CLASSES))
        self.nearness = nn.Parameter(torch.ones(CLASSES))

    def encode(self, descriptions: Tensor, level: Tensor) -> Tensor:
        """`level` is the log power of the wearer's gestures, so that the signal's unit does not matter."""
        powers = nn.functional.softplus(descriptions[..., :POWERS] - level + _DEPTH) - _DEPTH
        return self.encoder(torch.cat([powers / 2 + 0.7, descriptions[..., POWERS:]], dim=-1))

    def forward(self, moments: Tensor, examples: Tensor, shown: Tensor) -> Tensor:
        """Logits of (wearers, moments, CLASSES).

        `moments` is (wearers, moments, channels, FEATURES), `examples` is (wearers, CLASSES, channels, FEATURES), and
        `shown` is (wearers, CLASSES): 1 where there is an example. The other gestures are known from other people.
        """
        loudness = examples[:, 1:, :, 0].logsumexp(-1) - 2
        level = ((loudness * shown[:, 1:]).sum(1) / shown[:, 1:].sum(1))[:, None, None, None]
        now, mask = self.encode(moments, level), shown[:, None, :, None]
        known = self.encode(examples, level).transpose(1, 2)  # (wearers, channels, CLASSES, code)
        apart = (self.compare(now)[:, :, :, None] - self.compare(known)[:, None]).abs() * mask[:, None]
        wearer = self.wearer((torch.cat([known, torch.ones_like(known[..., :1])], dim=-1) * mask).flatten(2))
        hidden = relu(self.moment(torch.cat([now, apart.flatten(3)], dim=-1)) + wearer[:, None])
        hidden = hidden + relu(self.mix(hidden))
        return self.head(hidden.mean(2)) - 4 * self.nearness * apart.mean((2, 4))


class Shipped(nn.Module):
    """The graph that training/pretrained.py describes."""

    def __init__(self, net: WristNet) -> None:
        super().__init__()
        self.net = net

    def forward(self, window: Tensor, examples: Tensor, shown: Tensor, routes: Tensor) -> tuple[Tensor, Tensor]:
        description = describe(window)
        logits = self.net(description[None], examples[None], shown[None])[0]
        leaning = _REST_BONUS * torch.eye(CLASSES)[0] - _UNSHOWN_COST * (1 - shown)
        return (logits + leaning).softmax(1) @ routes, description
