"""What the decoder tells the stages after it."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Event:
    """A finger or gesture went down or came up.

    `time` is that of the newest sample used, in seconds from the first. `confidence` and `force` run from 0 to 1.
    """

    time: float
    name: str
    pressed: bool
    confidence: float
    force: float


@dataclass(frozen=True, slots=True)
class Frame:
    """One step of the decoder, about every 20 ms.

    `scores` and `forces` run from 0 to 1 for each finger and gesture, and `force` likewise for the whole hand.
    `targets` holds each learnt column, `force` among them, in the units that it was learnt in.
    """

    time: float
    scores: dict[str, float]
    force: float
    forces: dict[str, float]
    targets: dict[str, float]
    events: tuple[Event, ...] = ()
