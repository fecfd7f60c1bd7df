"""From a torch module to the ONNX graph that the decoder runs."""

import io
import warnings

import torch
from torch import Tensor, nn

from muscleinput.common.arrays import Floats
from muscleinput.training.networks.base import Net

OPSET = 17


class InUnits(nn.Module):
    """A trained net as `Network` describes it: signal and targets in their own units, classes as probabilities."""

    def __init__(self, net: Net, scale: float, centre: Floats, spread: Floats) -> None:
        super().__init__()
        self.net, self.scale = net, scale
        self.centre, self.spread = (torch.tensor(part, dtype=torch.float32) for part in (centre, spread))

    def forward(self, windows: Tensor) -> Tensor:
        now, classes = self.net(windows / self.scale)[:, -1], self.net.task.classes
        parts = [now[:, :classes].softmax(dim=1)] if classes else []
        if self.net.task.targets:
            parts.append(now[:, classes:] * self.spread + self.centre)
        return torch.cat(parts, dim=1)


def to_onnx(module: nn.Module, channels: int, window: int) -> bytes:
    graph = io.BytesIO()
    # The tracing exporter needs no further package. Its warnings are about other shapes, and ours is fixed.
    with warnings.catch_warnings(action="ignore"), torch.no_grad():
        torch.onnx.export(
            module.eval(),
            (torch.ones(1, channels, window),),
            graph,  # type: ignore[arg-type]
            input_names=["window"],
            output_names=["outputs"],
            opset_version=OPSET,
            dynamo=False,
        )
    return graph.getvalue()
