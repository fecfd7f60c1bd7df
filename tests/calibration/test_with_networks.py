"""A redo, a practice or a refit keeps a model's network, or says why it cannot."""

from dataclasses import replace
from functools import partial

import pytest
import torch

from muscleinput import MuscleInputError, load_model, train
from muscleinput.calibration import plans
from muscleinput.calibration.fitting import fit
from muscleinput.signal.turns import Turn
from muscleinput.training.fit import train_networks
from muscleinput.training.networks.options import NetworkOptions
from muscleinput.training.refit import refit
from tests.decoding.listening import performed, rewired


def taps(*names, seconds=0.25):
    return performed([(name, seconds, force) for force in (0.5, 0.8) for name in names], seed=1)


def test_a_network_for_targets_is_kept_and_turned():
    # Nothing here may run or train it, so its graph need not be one.
    unused = replace(load_model("wrist").pretrained, graph=b"", gestures=(), classes=0, names=("force",))
    base = replace(train([taps("index", "ring")]), networks=(unused,))
    redone, _ = fit(plans.redo(base, "ring"), taps("ring", "ring"))
    assert (redone.networks, redone.regressors) == (base.networks, ())
    order = Turn(2).order(8)
    (network,) = fit(plans.refit(base), rewired(taps(*base.names), order))[0].networks
    assert network.graph == base.networks[0].graph
    assert order[network.order].tolist() == list(range(8))


def test_a_network_that_classifies_can_be_refitted_but_not_extended(monkeypatch):
    torch.set_num_threads(1)
    briefly = NetworkOptions(("grasp-cnn",), effort=0.001)
    base = train_networks([taps("index", "ring")], briefly)
    with pytest.raises(MuscleInputError, match="cannot take in a redo or a practice"):
        plans.redo(base, "ring")
    with pytest.raises(MuscleInputError, match="cannot take in a redo or a practice"):
        fit(plans.practice(base, 10), taps(*base.names))
    monkeypatch.setattr("muscleinput.calibration.fitting.refit", partial(refit, options=briefly))
    model, report = fit(plans.refit(base), taps(*base.names))
    assert (model.trained_classifier.architecture, report["cues"]) == ("grasp-cnn", 4)
    assert model.networks[0].graph != base.networks[0].graph


def test_the_shipped_network_takes_in_a_practice():
    gestures = taps("fist", "flexion", "extension", seconds=1.0)
    base = refit(load_model("wrist"), [gestures]).model
    model, report = fit(plans.practice(base, 6), replace(gestures, emg=gestures.emg * 1.3))
    assert [row["cues"] for row in report["scores"]] == [4, 4, 4]
    assert (model.pretrained.inputs["examples"] != base.pretrained.inputs["examples"]).any()
