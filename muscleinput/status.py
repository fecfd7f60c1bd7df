"""What the engine shows of itself."""

from dataclasses import dataclass, field
from enum import StrEnum

from muscleinput.sources.base import Motion


class State(StrEnum):
    SEARCHING = "searching"  # no samples yet, or none for a while
    ACTIVE = "active"
    STOPPED = "stopped"
    FAULT = "fault"


@dataclass(frozen=True)
class Status:
    """A snapshot, as plain data. `GET /api/status` serves these fields under these names."""

    state: State
    profile: str
    names: tuple[str, ...]  # the model's fingers and gestures
    source: str | None = None
    channels: int | None = None
    rate: float | None = None
    time: float = 0.0  # seconds of signal, gaps included
    delivered_rate: float = 0.0  # samples a second, lately
    loss: float = 0.0  # share of samples missing, lately
    lost: int = 0  # samples that went missing, or were dropped as stale
    dropped: int = 0  # those of them that arrived, but waited too long
    reconnects: int = 0
    battery: int | None = None  # percent
    motion: Motion | None = None
    quality: tuple[str, ...] = ()  # a word for each channel
    pressed: tuple[str, ...] = ()
    force: float = 0.0
    forces: dict[str, float] = field(default_factory=dict)
    actions: int = 0
    problem: str | None = None  # what is wrong now, with its remedy
