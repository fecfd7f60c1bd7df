"""Train networks on a model's stored calibration, afresh or onwards."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import torch
from torch import Tensor, nn

from muscleinput.common.arrays import Ints
from muscleinput.decoding.model import Model
from muscleinput.decoding.network import Network
from muscleinput.errors import ModelError
from muscleinput.training.networks import load_architecture
from muscleinput.training.networks.base import Net, Recipe, Task, Windows
from muscleinput.training.networks.export import InUnits, to_onnx
from muscleinput.training.networks.loop import optimise
from muscleinput.training.networks.options import NetworkOptions
from muscleinput.training.transfer import has_new_wearer


def share_out(names: Sequence[str], *, labels: bool, targets: bool) -> dict[str, tuple[bool, bool]]:
    """Whether each architecture learns the labels, and the targets. One that can learn only one kind picks first."""
    kinds = {name: load_architecture(name) for name in names}
    shares = {}
    for name, kind in sorted(kinds.items(), key=lambda item: item[1].classifies + item[1].regresses):
        shares[name] = labels and kind.classifies, targets and kind.regresses
        if not any(shares[name]):
            wants = ["labels"] * kind.classifies + ["force, angle or position columns"] * kind.regresses
            raise ModelError(
                f"{name} learns {' or '.join(wants)}, and the recordings leave it none", "Choose another --arch."
            )
        labels, targets = labels and not kind.classifies, targets and not kind.regresses
    return shares


def fit_network(name: str, model: Model, options: NetworkOptions, *, labels: bool, targets: bool) -> Network:
    names = tuple(dict.fromkeys(name for take in model.takes for name in take.targets)) if targets else ()
    order = np.arange(model.channels)
    with torch.random.fork_rng():
        torch.manual_seed(options.seed)
        net = load_architecture(name)(_task(model, labels, names, options.grid_of(model.channels), options.mirrored))
        windows = Windows(net, model, model.takes, order)
        net.prepare(windows)
        net.pretrain(windows, options.progress, options.effort)
        _train(name, net, net.parameters(), windows, net.recipe, options)
    return _finished(name, net, windows, order)


def adapt_network(network: Network, model: Model, order: Ints, options: NetworkOptions) -> Network:
    """`model` has the new takes, and `order` turns their channels to where the network expects them."""
    name, newest = network.architecture, model.takes[-1].wearing
    fresh = [take for take in model.takes if take.wearing == newest]
    shown = [any(np.isfinite(take.targets.get(column, np.nan)).any() for take in fresh) for column in network.names]
    if network.classes:
        shown.append(any(take.labels for take in fresh))
    if not any(shown):
        return replace(network, order=order)
    new_wearer = not network.classes and has_new_wearer(model.signal, model.electrodes, model.takes, network.names)
    with torch.random.fork_rng():
        torch.manual_seed(options.seed)
        net = rebuild(network, model)
        # Whatever the new takes lack would be forgotten without the old ones.
        alone = new_wearer or (all(shown) and not net.adapts_on_old_takes)
        windows = Windows(net, model, fresh if alone else model.takes, order)
        net.prepare(windows)
        if new_wearer:  # every layer has to relate channels to joints anew, so the old weights are only a start
            _train(name, net, net.parameters(), windows, net.recipe, options)
        else:
            _train(name, net, net.start_adapting(), windows, net.adapting_recipe, options)
    return _finished(name, net, windows, order)


def rebuild(network: Network, model: Model) -> Net:
    task = _task(model, bool(network.classes), network.names, network.grid, mirrored=False)
    net = load_architecture(network.architecture)(replace(task, move_seconds=network.move_seconds))
    try:
        net.load_state_dict({key: torch.tensor(value) for key, value in network.weights.items()})
    except RuntimeError as error:
        raise ModelError(
            f"The model's {network.architecture} network does not fit this release's", "Train it again without --from."
        ) from error
    return net


def _task(model: Model, labels: bool, targets: tuple[str, ...], grid: tuple[int, ...], mirrored: bool) -> Task:
    if not (labels and model.classifier):
        return Task(model.signal, 0, targets, grid, 0.0, mirrored)
    seconds = float(np.median(model.classifier.durations))
    return Task(model.signal, 1 + len(model.classifier.moves), targets, grid, seconds, mirrored)


def _train(
    name: str, net: Net, parameters: Iterable[nn.Parameter], windows: Windows, recipe: Recipe, options: NetworkOptions
) -> None:
    def batch_loss(size: int) -> Tensor:
        batch = net.augment(windows.draw(size))
        return net.loss(net(batch.windows), batch)

    net.train()
    optimise(name, parameters, batch_loss, recipe, options.progress, options.effort)


def _finished(name: str, net: Net, windows: Windows, order: Ints) -> Network:
    task = net.task
    return Network(
        architecture=name,
        graph=to_onnx(InUnits(net, windows.scale, windows.centre, windows.spread), task.spec.channels, net.window),
        window=net.window,
        rate=net.outputs_per_second,
        order=order,
        classes=task.classes,
        majority=net.majority,
        names=task.targets,
        low=windows.low,
        high=windows.high,
        grid=task.grid,
        move_seconds=task.move_seconds,
        weights={key: value.numpy().copy() for key, value in net.state_dict().items()},
    )
