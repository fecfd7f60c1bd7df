"""A status in words, for the tray and the command line. A status is as `GET /api/status` gives it."""

from collections.abc import Mapping
from typing import Any

from muscleinput.app.terminal import printable

StatusData = Mapping[str, Any]

SENSITIVITIES = ("careful", "balanced", "eager")
ABRIDGED = (
    "The model had room for only part of its calibration, so these figures rest on few examples and may be too low. "
    "For better ones, give `muscleinput tune` a labelled recording."
)
_STATES = {"setup": "Not set up yet", "searching": "Searching for the band", "fault": "Needs attention"}


def headline(status: StatusData) -> str:
    state = str(status["state"])
    if state == "locked" and status["wake"]:
        return f"Locked. Wake with {', '.join(status['wake'])}"
    if state == "paused" and status["quiet"]:
        return f"Paused for {', '.join(status['quiet'])}"
    return _STATES.get(state, state.capitalize())


def band(status: StatusData) -> str:
    name = status["source"] or status["source_spec"] or "none"
    return name if status["battery"] is None else f"{name}, battery {status['battery']} %"


def troubles(status: StatusData) -> list[str]:
    """All that is wrong now, each once."""
    groups = (status["output_problems"], status["profile_problems"], status["notices"])
    texts = [status["problem"], status["refit_due"], *(text for group in groups for text in group.values())]
    return list(dict.fromkeys(filter(None, texts)))


def one_line(text: str, longest: int) -> str:
    line = printable(" ".join(text.split()))
    return line if len(line) <= longest else f"{line[: longest - 1]}…"
