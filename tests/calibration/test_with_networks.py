"""What a calibration does with a network that has to be trained again."""

from functools import partial

import pytest
import torch

from muscleinput import MuscleInputError
from muscleinput.calibration import plans
from muscleinput.calibration.fitting import fit
from muscleinput.training.fit import train_networks
from muscleinput.training.networks.options import NetworkOptions
from muscleinput.training.refit import refit
from tests.calibration.test_fitting import taps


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
