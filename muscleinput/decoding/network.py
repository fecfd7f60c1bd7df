"""A trained network, and how it runs on a stream. It needs onnxruntime, and never torch."""

import os
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from muscleinput.common.arrays import Floats, Ints
from muscleinput.common.plugins import require
from muscleinput.errors import ModelError
from muscleinput.signal.frontend import SignalSpec

_REMEDY = "Restore a copy, or train it again."


@dataclass(frozen=True, eq=False)
class Network:
    """Its graph takes the newest cleaned samples, (1, channels, window), and gives (1, classes + targets).

    The classes are probabilities: first of rest, then of the classifier's moves in their order.
    """

    architecture: str
    graph: bytes  # ONNX
    window: int
    rate: float  # outputs a second, at most one a step
    order: Ints  # (channels,): which of the band's channels feeds each input, since a refit may find it turned
    classes: int  # 0 if it only regresses
    majority: bool  # whether a burst is named by counting its outputs, rather than by their mean
    names: tuple[str, ...]  # the targets
    low: Floats  # (targets,): the range that the calibration showed
    high: Floats
    grid: tuple[int, ...] = ()  # grids, rows, columns
    move_seconds: float = 0.0  # how long a usual move lasted, which may have sized the layers
    weights: dict[str, Floats] = field(default_factory=dict)  # torch's, to train on from
    gestures: tuple[str, ...] = ()  # those that a shipped network can learn from a wearer's examples
    inputs: dict[str, Floats] = field(default_factory=dict)  # the graph's other inputs, which hold those examples

    def check(self, channels: int, moves: int | None) -> None:
        """Raise ValueError unless this suits a model of that many channels, and of that many moves if it has any."""
        sound = {
            "channels": self.order.dtype.kind in "iu" and np.array_equal(np.sort(self.order), np.arange(channels)),
            "grid": not self.grid or (len(self.grid) == 3 and min(self.grid) > 0 and np.prod(self.grid) == channels),
            "classes": moves is None or bool(self.gestures) or self.classes in (0, 1 + moves),
            "targets": self.low.shape == self.high.shape == (len(self.names),),
            "timing": self.window > 0 and self.rate > 0,
        }
        if wrong := [part for part, fits in sound.items() if not fits]:
            raise ValueError(f"its {self.architecture} network has the wrong {' and '.join(wrong)}")


@lru_cache(maxsize=4)  # a stream starts afresh at every gap, and must not wait for a graph to load
def open_graph(graph: bytes) -> Any:
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # read at import
    runtime = require("onnxruntime", package="onnxruntime", feature="A model with a network")
    options = runtime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # more would spin between steps
    options.log_severity_level = 4
    try:
        return runtime.InferenceSession(graph, options, providers=["CPUExecutionProvider"])
    except Exception as error:  # onnxruntime's errors share no base of their own
        raise ModelError(f"The model's network cannot be loaded ({error})", _REMEDY) from error


class NetworkStream:
    """One window at a time, so that the chunks' sizes cannot change a digit."""

    def __init__(self, network: Network, spec: SignalSpec) -> None:
        self._network = network
        self._session = open_graph(network.graph)
        self._runs_per_step = network.rate * spec.step_seconds
        self._due = 1.0
        shapes = {put.name: put.shape for put in self._session.get_inputs()}
        if shapes.get("window", [])[1:] != [spec.channels, network.window]:
            raise self._mismatch(f"it does not take {spec.channels} channels of {network.window} samples")
        self._history = np.zeros((spec.channels, network.window), dtype=np.float32)
        self._run(self._history)  # so that a wrong graph fails now, and not once the band streams
        self._output: Floats = np.zeros(network.classes + len(network.names))

    def __call__(self, steps: Floats) -> Floats:
        """From (steps, hop, channels) to (steps, classes + targets). A step with no run repeats the last."""
        count, hop, channels = steps.shape
        window = self._network.window
        signal = np.concatenate(
            [self._history, steps.reshape(-1, channels).T[self._network.order]], axis=1, dtype=np.float32
        )
        self._history = signal[:, -window:]
        outputs = np.empty((count, len(self._output)))
        for step in range(count):
            if self._due >= 1 - 1e-9:
                self._due -= 1
                start = (step + 1) * hop
                told = self._run(signal[:, start : start + window])
                self._output = told if np.isfinite(told).all() else self._output
            self._due = min(self._due + self._runs_per_step, 2.0)
            outputs[step] = self._output
        return outputs

    def _run(self, window: Floats) -> Floats:
        network = self._network
        try:
            told = np.asarray(self._session.run(None, {"window": window[None], **network.inputs})[0], dtype=float)
        except Exception as error:  # as in open_graph
            raise self._mismatch(str(error)) from error
        if told.shape != (1, wanted := network.classes + len(network.names)):
            raise self._mismatch(f"it gives {told.size} outputs, not {wanted}")
        return told[0]

    def _mismatch(self, how: str) -> ModelError:
        return ModelError(f"The model's {self._network.architecture} network does not fit the model ({how})", _REMEDY)
