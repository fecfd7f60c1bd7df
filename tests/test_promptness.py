import gc
import sys

import pytest

from muscleinput.promptness import prompt_interpreter


def test_the_interpreter_is_put_back_even_after_a_failure():
    usual = sys.getswitchinterval()
    with pytest.raises(KeyError), prompt_interpreter():
        assert sys.getswitchinterval() < 0.001
        assert gc.get_freeze_count() > 0
        raise KeyError
    assert sys.getswitchinterval() == pytest.approx(usual, abs=2e-6)
    assert gc.get_freeze_count() == 0
