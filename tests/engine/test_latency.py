import gc
import sys

import pytest

from muscleinput.engine.latency import low_latency


def test_the_interpreter_is_put_back_even_after_a_failure():
    usual = sys.getswitchinterval()
    with pytest.raises(KeyError), low_latency():
        assert sys.getswitchinterval() < 0.001
        assert gc.get_freeze_count() > 0
        raise KeyError
    assert sys.getswitchinterval() == pytest.approx(usual, abs=2e-6)
    assert gc.get_freeze_count() == 0
