"""Supervision, against a device that follows a script."""

import threading
import time
from types import SimpleNamespace

import numpy as np
import pytest

from muscleinput.errors import MissingPackageError, RecordingError, SourceError, SourceSetupError
from muscleinput.sources import mailbox, watchdog
from muscleinput.sources import reader as reader_module
from muscleinput.sources.base import Chunk, EndOfStream, StreamInfo
from muscleinput.sources.reader import Ended, Lost, Reader

PATIENCE = 30
INFO = StreamInfo("the band", 1, 200, supervised=True)
SAMPLES = Chunk(np.zeros((2, 1)))


class Device:
    """Each open and read takes the next step: it gives it, raises it, or calls it."""

    def __init__(self, *steps):
        self.steps, self.closes = iter([*steps, EndOfStream()]), 0

    def open(self):
        step = next(self.steps)
        if isinstance(step, Exception):
            raise step
        return step() if callable(step) else step

    def read(self, timeout):
        return self.open()

    def close(self):
        self.closes += 1


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(steady=0.0, wall=0.0)
    monkeypatch.setattr(watchdog, "time", SimpleNamespace(monotonic=lambda: clock.steady, time=lambda: clock.wall))
    monkeypatch.setattr(reader_module, "FIRST_PAUSE", 0.001)

    def after(seconds, result=None, *, asleep=False):
        def step():
            clock.steady += 0 if asleep else seconds
            clock.wall += seconds
            return result

        return step

    return after


def messages(*steps):
    reader, seen = Reader(Device(*steps), stale_after=PATIENCE), []
    reader.start()
    while not isinstance(message := reader.take(PATIENCE), Ended):
        seen.append(message.reason.split(".")[0] if isinstance(message, Lost) else type(message).__name__)
    return seen + [message.error] * (message.error is not None)


def test_an_absent_device_is_waited_for_and_each_reason_is_given_once(clock):
    absent, busy = SourceError("Absent", "Plug it in."), SourceError("Busy")
    seen = messages(absent, absent, busy, absent, INFO, SAMPLES, absent, absent, INFO, SAMPLES)
    assert seen == ["Absent", "Busy", "StreamInfo", "Chunk", "Absent", "StreamInfo", "Chunk"]


@pytest.mark.parametrize("kind", [SourceSetupError, MissingPackageError, RecordingError])
def test_what_waiting_cannot_mend_ends_the_run(kind):
    error = kind("Wrong")
    assert messages(error, INFO) == [error]


def test_a_second_of_silence_reconnects_though_the_battery_still_reports(clock):
    battery = Chunk(np.empty((0, 1)), battery=5)
    seen = messages(INFO, clock(3), SAMPLES, clock(0.6, battery), clock(0.6, battery), INFO)
    assert seen == ["StreamInfo", "Chunk", "Chunk", "No signal from the band", "StreamInfo"]


@pytest.mark.parametrize(("asleep", "reason"), [(True, "The computer was asleep"), (False, "No signal from the band")])
def test_samples_that_waited_through_sleep_or_a_stall_are_not_used(clock, asleep, reason):
    seen = messages(INFO, SAMPLES, clock(60, SAMPLES, asleep=asleep), INFO)
    assert seen == ["StreamInfo", "Chunk", reason, "StreamInfo"]


def test_the_pauses_grow_to_a_limit_and_each_try_is_closed():
    device, pauses = Device(*[SourceError("Absent")] * 8), []
    reader = Reader(device)
    reader._stopping.wait = pauses.append
    reader.start()
    reader.join(PATIENCE)
    assert pauses == pytest.approx([0.1, 0.2, 0.4, 0.8, 1.6, 3, 3, 3])
    assert device.closes == 9


def test_a_stop_does_not_wait_for_a_connection(monkeypatch):
    monkeypatch.setattr(reader_module, "OPENING_GRACE", 0.01)
    connecting, connected = threading.Event(), threading.Event()
    device = Device(lambda: (connecting.set(), connected.wait(10 * PATIENCE), INFO)[-1])
    reader = Reader(device)
    reader.start()
    assert connecting.wait(PATIENCE)
    reader.stop()
    reader.join(10 * PATIENCE)
    assert (reader.take(0), device.closes) == (Ended(), 0)
    connected.set()
    reader._thread.join(PATIENCE)
    assert device.closes == 1


def test_dropped_samples_are_counted_and_their_battery_level_survives():
    box = mailbox.Mailbox(stale_after=0.01)
    box.put(Chunk(np.zeros((2, 1)), lost=3, battery=40), 200)
    time.sleep(0.02)
    assert box.take(0) is None
    box._stale_after = PATIENCE
    box.put(SAMPLES, 200)
    chunk = box.take(0)
    assert (chunk.lost, chunk.battery, box.dropped) == (5, 40, 2)


def test_a_flapping_link_cannot_fill_the_queue():
    box = mailbox.Mailbox(stale_after=1)
    for number in range(100):
        box.announce(Lost(str(number)))
    kept = list(iter(lambda: box.take(0), None))
    assert (len(kept), kept[-1]) == (mailbox.MAX_NOTICES, Lost("99"))
