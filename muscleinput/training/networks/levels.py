"""Signal levels as a network can take them."""

import torch
from torch import Tensor

_FLOOR = 0.01  # of the calibration's RMS, so that the logarithm of silence is finite


def compress(levels: Tensor) -> Tensor:
    """Twice the features: a root, which keeps strong efforts apart, and a logarithm, which does so for faint ones."""
    lifted = levels + _FLOOR
    return torch.cat([lifted.sqrt(), lifted.log()], dim=1)
