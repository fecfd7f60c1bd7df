"""Windows of (batch, channels, samples), as another effort or wearing might have given them."""

import torch
from torch import Tensor


def vary_wearing(windows: Tensor, *, effort: float = 0.15, contact: float = 0.12, noise: float = 0.02) -> Tensor:
    """`effort` and `contact` are spreads of log gain: of all channels alike, and of each by itself."""
    batch, channels, _ = windows.shape
    gains = torch.exp(effort * torch.randn(batch, 1, 1) + contact * torch.randn(batch, channels, 1))
    return windows * gains + noise * torch.randn_like(windows) if noise else windows * gains
