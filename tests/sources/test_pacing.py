import pytest

from muscleinput.sources import pacing
from muscleinput.sources.pacing import Pacer


class SluggishClock:
    """Always wakes 3 ms late."""

    now = 1000.0

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds + 0.003


@pytest.fixture
def clock(monkeypatch):
    clock = SluggishClock()
    monkeypatch.setattr(pacing, "time", clock)
    return clock


@pytest.mark.parametrize("rate", [50, 200, 2048])
def test_samples_come_in_small_chunks_never_early_and_with_no_drift(clock, rate):
    pacer, start, total = Pacer(rate), clock.now, 0
    while total < 60 * rate:
        count = pacer.take(0.1)
        total += count
        assert 0 < count <= 0.02 * rate
        assert 0 <= clock.now - start - total / rate < 0.004


def test_a_short_timeout_gives_nothing(clock):
    assert Pacer(50).take(0.001) == 0


def test_a_stall_is_caught_up_in_bounded_chunks(clock):
    pacer = Pacer(200)
    pacer.take(1)
    clock.now += 1
    stalled = clock.now
    assert [pacer.take(1) for _ in range(4)] == [50] * 4
    assert clock.now == stalled


def test_fast_never_waits_and_keeps_to_the_limit(clock):
    pacer, start = Pacer(200, fast=True), clock.now
    assert (pacer.take(1), pacer.take(1, limit=7)) == (50, 7)
    assert clock.now == start
