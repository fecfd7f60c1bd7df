import numpy as np
import pytest

from muscleinput.sources.freshness import Freshness


def steady(zero=0.0):
    freshness = Freshness()
    assert not any(freshness.count_stale(np.array([zero + now]), now) for now in np.arange(0, 10, 0.1))
    return freshness


@pytest.mark.parametrize("zero", [0, -5000, 1.7e9])
def test_a_backlog_is_stale_on_any_clock_however_it_is_cut(zero):
    freshness = steady(zero)
    assert freshness.count_stale(zero + np.array([10, 11, 12]), 15) == 3
    assert freshness.count_stale(zero + np.array([13, 14.5, 15]), 15) == 1


def test_a_backlog_under_new_stamps_is_dropped_after_a_stall():
    freshness = steady()
    freshness.stalled()
    assert [freshness.count_stale(np.full(50, now), now) for now in (15, 15.1, 15.3)] == [50, 50, 0]


def test_slow_stamps_are_not_stale():
    freshness = Freshness()
    assert not any(freshness.count_stale(np.array([0.99 * now]), now) for now in np.arange(0, 1000, 0.5))


def test_a_clock_that_was_set_back_is_adopted():
    freshness = steady()
    assert [freshness.count_stale(np.array([now - 100.0]), now) for now in range(10, 16)] == [1, 1, 1, 1, 0, 0]
