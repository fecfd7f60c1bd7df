"""Tells an engine of what changes around it: the focused app, and the profiles on disk."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from muscleinput.desktop.focus import App, FocusProvider
from muscleinput.engine import Engine
from muscleinput.profiles.library import Library

LOOK_EVERY = 0.3  # seconds; a save takes effect after two looks


def follow_focus(engine: Engine, focus: FocusProvider) -> None:
    """Until `focus` is closed."""

    def moved(app: App) -> None:
        engine.set_app(app)

    focus.start(moved)


@contextmanager
def reloading(engine: Engine, library: Library) -> Iterator[None]:
    """Files are read on a thread of their own, so that no key waits for a disk."""
    over = threading.Event()

    def watch() -> None:
        while not over.wait(LOOK_EVERY):
            if library.refresh(engine.status().names):
                engine.set_catalog(library.catalog)

    threading.Thread(target=watch, name="muscleinput-profiles", daemon=True).start()
    try:
        yield
    finally:
        over.set()
