"""Which process is the running app, and where its panel is.

The system lifts the lock when its holder dies, so a crash leaves nothing stale: an address counts only with the lock.
"""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from muscleinput.common.files import atomic_write
from muscleinput.config.folders import state_folder
from muscleinput.errors import MuscleInputError


def address_path() -> Path:
    return state_folder() / "panel.json"


@contextmanager
def claim() -> Iterator[bool]:
    """Whether this process is the running app, for as long as the block lasts. It never waits."""
    with _lock() as ours:
        if ours:
            _withdraw()
        try:
            yield ours
        finally:
            if ours:
                _withdraw()


def announce(port: int, token: str) -> None:
    """For the holder of the claim."""
    with atomic_write(address_path(), private=True) as file:
        json.dump({"port": port, "token": token, "pid": os.getpid()}, file)


def find() -> tuple[int, str] | None:
    """The running app's port and token."""
    try:
        address = json.loads(address_path().read_bytes())
        port, token = int(address["port"]), str(address["token"])
    except (OSError, ValueError, LookupError, TypeError):
        return None
    with _lock() as nobody_runs:
        return None if nobody_runs else (port, token)


def _withdraw() -> None:
    with suppress(OSError):
        address_path().unlink()


@contextmanager
def _lock() -> Iterator[bool]:
    path = state_folder() / "app.lock"  # never deleted, or two processes could each lock a file of that name
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    except OSError as error:
        raise MuscleInputError(f"Cannot open {path}: {error.strerror}", "Make its folder writable.") from error
    try:
        yield _take(descriptor)
    finally:
        os.close(descriptor)


def _take(descriptor: int) -> bool:
    from filelock import lock_descriptor  # slow to import, and `--help` has no need of it

    try:
        return lock_descriptor(descriptor, blocking=False)
    except OSError:  # on a file system with no locks, two apps are better than none
        return True
