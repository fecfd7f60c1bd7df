"""The lock of the running app, also against version 0.1, which calls flock itself."""

import pytest

from muscleinput.app import instance
from muscleinput.config.folders import state_folder

fcntl = pytest.importorskip("fcntl")


def test_only_the_first_claim_holds_and_only_while_it_lasts():
    with instance.claim() as first:
        instance.announce(1234, "token")
        with instance.claim() as second:
            assert (first, second) == (True, False)
        assert instance.find() == (1234, "token")
    assert instance.find() is None
    with instance.claim() as third:
        assert third


def test_a_running_app_of_the_released_version_is_found():
    instance.announce(1234, "token")
    with (state_folder() / "app.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        with instance.claim() as ours:
            assert not ours
        assert instance.find() == (1234, "token")
    assert instance.find() is None


def test_the_released_version_finds_this_one_running():
    with instance.claim(), (state_folder() / "app.lock").open() as lock, pytest.raises(BlockingIOError):
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
