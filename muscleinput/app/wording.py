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


def misfit(status: StatusData) -> str | None:
    """That the signal does not fit the calibration, with what to try."""
    why = status["refit_due"]
    return f"{why}. Check that the band is snug and in its usual place, or refit." if why else None


def adapting(status: StatusData) -> list[str]:
    """The sentences on a turned band, apart so that each fits a menu. It is no trouble: the decoder sees to it."""
    note = status.get("adapting")  # an app of an earlier release may still be running
    return [f"{sentence}." for sentence in note.split(". ")] if note else []


def troubles(status: StatusData) -> list[str]:
    """All that is wrong now, each once."""
    groups = (status["output_problems"], status["profile_problems"], status["notices"])
    texts = [status["problem"], misfit(status), *(text for group in groups for text in group.values())]
    return list(dict.fromkeys(filter(None, texts)))


def one_line(text: str, longest: int) -> str:
    line = printable(" ".join(text.split()))
    return line if len(line) <= longest else f"{line[: longest - 1]}…"
