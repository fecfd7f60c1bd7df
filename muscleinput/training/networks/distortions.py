"""The papers' distortions of windows of (batch, channels, samples)."""

import torch
from torch import Tensor
from torch.nn import functional

from muscleinput.signal.kind import Kind

_SIGNAL_TO_NOISE = 5.0  # in power, as in the paper of hd-cnn
_KNOTS = 5  # of a random curve over a window: few, so that it drifts and does not flicker
_WAVELET_LEVELS = 3  # octaves below half the rate that are rescaled; the slower part is kept
_MASKED_SHARE = 0.15  # of a window: little enough to leave its movement recognisable


def add_noise(windows: Tensor, kind: Kind) -> Tensor:
    """Gaussian. An envelope's grows with its level, since even noise would bury its long, faint stretches."""
    size = windows.square().mean(dim=2, keepdim=True).sqrt() if kind == "raw" else windows
    return windows + size * _SIGNAL_TO_NOISE**-0.5 * torch.randn_like(windows)


def warp_magnitude(windows: Tensor, spread: float = 0.2) -> Tensor:
    """Each channel times a slow curve of its own, as if its electrode had slid."""
    batch, channels, samples = windows.shape
    return windows * _curves(batch, channels, samples, spread)


def warp_time(windows: Tensor, spread: float = 0.25) -> Tensor:
    """Some stretches faster and others slower. It picks samples, since blending two would weaken raw EMG."""
    batch, _, samples = windows.shape
    clock = _curves(batch, 1, samples, spread).cumsum(dim=2)
    picked = (clock / clock[..., -1:] * (samples - 1)).round().long()
    return windows.gather(2, picked.expand_as(windows))


def mask_time(windows: Tensor) -> Tensor:
    """Silence one stretch of each window."""
    batch, _, samples = windows.shape
    since = torch.linspace(0, 1, samples) - torch.rand(batch, 1, 1) * (1 - _MASKED_SHARE)
    return windows * ((since < 0) | (since > _MASKED_SHARE))


def scale_wavelets(windows: Tensor, levels: int = _WAVELET_LEVELS) -> Tensor:
    """Decompose into Haar wavelets, scale the details of each level at random, and put together again."""
    if not levels or windows.shape[2] % 2:
        return windows
    even, odd = windows[..., ::2], windows[..., 1::2]
    coarse = scale_wavelets((even + odd) / 2, levels - 1)
    detail = (even - odd) / 2 * (0.6 + 0.8 * torch.rand(len(windows), 1, 1))
    return torch.stack([coarse + detail, coarse - detail], dim=3).flatten(2)


def _curves(batch: int, channels: int, samples: int, spread: float) -> Tensor:
    knots = torch.exp(spread * torch.randn(batch, channels, _KNOTS))
    return functional.interpolate(knots, samples, mode="linear", align_corners=True)
