"""Asks every kind of source that can look for its devices, all at once."""

import threading
import time
from dataclasses import dataclass

from muscleinput.common import plugins
from muscleinput.common.unexpected import log_unexpected
from muscleinput.errors import MuscleInputError
from muscleinput.sources.base import Found

GRACE = 8.0  # seconds beyond the search itself, for loading libraries and asking a device its name


@dataclass(frozen=True)
class Survey:
    found: list[Found]
    problems: dict[str, str]  # why a kind of source could not look


def discover(timeout: float) -> Survey:
    """Ends in a bounded time, even if a source hangs."""
    kinds = plugins.registered("sources")
    answers: dict[str, list[Found] | str] = dict.fromkeys(kinds, "The search did not end in time.")

    def look(kind: str) -> None:
        try:
            search = getattr(plugins.load("sources", kind), "discover", None)
            answers[kind] = list(search(timeout)) if search else []
        except MuscleInputError as error:
            answers[kind] = str(error)
        except Exception as error:  # a broken plug-in must not hide the other devices
            log_unexpected(f"The search for {kind}", error)
            answers[kind] = f"The search failed: {error!r}"

    threads = [threading.Thread(target=look, args=(kind,), name="muscleinput-search", daemon=True) for kind in kinds]
    for thread in threads:
        thread.start()
    deadline = time.monotonic() + timeout + GRACE
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
    final = dict(answers)
    return Survey(
        [found for answer in final.values() if isinstance(answer, list) for found in answer],
        {kind: answer for kind, answer in final.items() if isinstance(answer, str)},
    )
