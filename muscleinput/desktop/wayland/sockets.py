"""Reaching a compositor, whose socket gets a new name each time it starts."""

import socket
from collections.abc import Iterable
from pathlib import Path

from muscleinput.desktop.watcher import PATIENCE


def connect(path: Path) -> socket.socket:
    connection = socket.socket(socket.AF_UNIX)
    connection.settimeout(PATIENCE)
    try:
        connection.connect(str(path))
    except OSError:
        connection.close()
        raise
    return connection


def connect_or_successor(path: Path, others: Iterable[Path]) -> tuple[socket.socket, Path]:
    """Connect to the session's socket or, if that is dead, to the newest of the others that lives."""
    try:
        return connect(path), path
    except OSError:
        for other in sorted(others, key=lambda other: other.stat().st_mtime, reverse=True):
            try:
                return connect(other), other
            except OSError:
                continue
        raise


def receive(connection: socket.socket, most: int = 65536) -> bytes:
    if not (data := connection.recv(most)):
        raise ConnectionError("it closed the connection")
    return data
