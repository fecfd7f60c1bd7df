import threading
import time
from functools import partial

import pytest

from muscleinput.outputs.network import lane as lanes
from muscleinput.outputs.network.dimming import MAX_OWED, Ramp
from muscleinput.outputs.network.lane import Lane, UnreachableError
from tests.rigs import wait_until


@pytest.fixture
def stalled(monkeypatch):
    """A lane that is stuck in a send until `finish`, which returns what it sent afterwards."""
    monkeypatch.setattr(lanes, "COMMAND_LIFE", 60)
    lane, sent, entered, gate = Lane("lamp", 0), [], threading.Event(), threading.Event()
    lane.submit(lambda: entered.set() or gate.wait())
    wait_until(entered.is_set)

    def finish():
        gate.set()
        lane.close(time.monotonic() + 30)
        return sent

    yield lane, lambda item, key=None: lane.submit(partial(sent.append, item), key), finish
    gate.set()


def test_commands_keep_their_order_and_only_the_newest_value_waits(stalled):
    _, send, finish = stalled
    for item, key in [(1, "level"), ("off", None), ("on", None), (2, "level"), (3, "level")]:
        send(item, key)
    assert finish() == ["off", "on", 3]


def test_a_busy_value_keeps_its_turn(stalled):
    _, send, finish = stalled
    for item in ("a1", "b1", "a2"):
        send(item, item[0])
    assert finish() == ["a2", "b1"]


def test_the_queue_is_bounded(stalled):
    lane, send, finish = stalled
    for number in range(100):
        send(number)
    assert finish() == list(range(100 - lanes.MAX_WAITING, 100))
    assert "dropped" in lane.problem


def test_a_late_command_is_dropped_but_a_late_value_is_not(stalled, monkeypatch):
    _, send, finish = stalled
    monkeypatch.setattr(lanes, "COMMAND_LIFE", 0)
    send("toggle")
    send(0.4, "level")
    assert finish() == [0.4]


def test_closing_does_not_wait_for_a_stuck_device(stalled):
    lane, send, finish = stalled
    send("toggle")
    lane.close(time.monotonic() + 0.05)
    assert finish() == []


def test_sends_are_spaced():
    lane, times = Lane("lamp", 0.05), []
    start = time.monotonic()
    for _ in range(4):
        lane.submit(lambda: times.append(time.monotonic()))
    wait_until(lambda: len(times) == 4)
    assert times[-1] - start >= 0.15


def test_a_value_is_tried_until_the_device_returns_and_a_command_once():
    lane, tries, alive = Lane("lamp", 0), [], threading.Event()

    def send(item):
        tries.append(item)
        if not alive.is_set():
            raise UnreachableError("No answer")

    lane.submit(partial(send, "toggle"))
    lane.submit(partial(send, 0.4), "level")
    wait_until(lambda: tries.count(0.4) > 1)
    assert lane.problem == "No answer"
    alive.set()
    wait_until(lambda: lane.problem is None)
    assert tries.count("toggle") == 1


def test_an_unexpected_error_is_not_quoted():
    lane = Lane("lamp", 0)
    lane.submit(lambda: int("hunter2"))
    assert "hunter2" not in wait_until(lambda: lane.problem)


def test_harder_dims_faster_and_never_leaps():
    now = [0.0]
    ramp = Ramp(lambda: now[0])

    def moved(speed, seconds):
        ramp.set_speed("index", speed)
        now[0] += seconds
        return ramp.take()

    assert moved(1, 0.25) == pytest.approx(0.15)
    assert moved(-0.2, 0.25) == pytest.approx(-0.03)
    assert moved(1, 60) == MAX_OWED
    assert moved(0, 1) == 0
    assert not ramp.is_moving
