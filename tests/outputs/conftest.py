from contextlib import closing

import pytest

from muscleinput.actions import Action, Phase
from muscleinput.outputs.router import Outputs


@pytest.fixture
def outputs():
    with closing(Outputs()) as outputs:
        yield outputs


@pytest.fixture
def do(outputs):
    def perform(phase, kind, value, finger="index", **options):
        outputs.perform(Action(0.0, "tap", finger, kind, value, Phase(phase), options))

    return perform
