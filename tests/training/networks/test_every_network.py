"""What holds for every architecture. The simulator shows that they work, not how well."""

from functools import cache

import numpy as np
import pytest
import torch

from muscleinput import Decoder, load_model, save_model
from muscleinput.decoding.network import open_graph
from muscleinput.sources.simulator import simulated_calibration
from muscleinput.training.fit import train_networks
from muscleinput.training.networks import ARCHITECTURES
from muscleinput.training.networks.base import Windows
from muscleinput.training.networks.export import InUnits
from muscleinput.training.networks.fit import rebuild
from muscleinput.training.networks.options import NetworkOptions

BRIEFLY = 0.06


@cache
def arm():
    return simulated_calibration(targets=True)


@pytest.fixture(scope="module", params=ARCHITECTURES)
def trained(request):
    torch.set_num_threads(1)
    losses = []

    def note(stage, done, steps, loss):
        if stage == request.param:
            losses.append(loss)

    return train_networks([arm()], NetworkOptions((request.param,), effort=BRIEFLY, progress=note)), losses


def test_its_loss_falls_its_graph_equals_torch_and_it_streams_causally(trained, tmp_path):
    """One test, so that each network is trained once however the tests are shared out."""
    model, losses = trained
    assert np.mean(losses[-5:]) < 0.8 * np.mean(losses[:5])

    save_model(model, tmp_path / "net.model")
    model = load_model(tmp_path / "net.model")
    (network,) = model.networks
    net = rebuild(network, model)
    windows = Windows(net, model, model.takes, network.order)
    module = InUnits(net, windows.scale, windows.centre, windows.spread).eval()
    for window in windows.draw(4).windows[:, None] * windows.scale:
        (told,) = open_graph(network.graph).run(None, {"window": window.numpy()})
        assert told == pytest.approx(module(window).detach().numpy(), rel=1e-3, abs=1e-3)

    emg = arm().emg[:1200]
    whole, decoder = Decoder(model).push(emg), Decoder(model)
    pieces = [frame for piece in np.array_split(emg[:900], 131) for frame in decoder.push(piece)]
    assert (model.names, set(model.targets)) == (tuple(whole[0].scores), set(arm().targets))
    for early, late in zip(pieces, whole, strict=False):
        assert early.scores == pytest.approx(late.scores, abs=1e-4)
        assert early.targets == pytest.approx(late.targets, rel=1e-4, abs=1e-3)
