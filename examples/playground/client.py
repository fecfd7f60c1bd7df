"""Keeps a Hand up to date from muscleinput's WebSocket, as docs/api.md describes it."""

import subprocess
import sys
from dataclasses import dataclass, field
from typing import Any

import aiohttp

FINGERS = ("thumb", "index", "middle", "ring", "little")
OPEN_HANDED = {"open", "extension", "point", "peace", "thumbs_up", "horns"}  # gestures and poses that hold nothing
DECODING = {"active", "locked", "paused"}  # the states in which frames come
CLOSED = 0.5  # the curl from which a finger holds


class NoAppError(Exception):
    """Its text has the cause and the remedy."""


@dataclass
class Hand:
    force: float = 0.0  # from 0 to 1
    pressed: list[str] = field(default_factory=list)  # fingers, gestures and named poses
    curls: dict[str, float] = field(default_factory=dict)  # by finger, from 0 to 1; empty if the model has no pose
    targets: list[str] = field(default_factory=list)  # what the model has learnt

    def update(self, message: dict[str, Any]) -> None:
        if message["type"] == "frame":
            self.force, self.pressed = message["force"] or 0.0, message["pressed"]
        elif message["type"] == "pose":
            self.curls = message["curls"]
        elif message["type"] == "status" and (message["state"] not in DECODING or message["targets"] != self.targets):
            # No frame tells that the band has gone, or that the model has changed.
            self.force, self.pressed, self.curls, self.targets = 0.0, [], {}, message["targets"]

    @property
    def grasp(self) -> str | None:
        """What closes the hand: a gesture, a pose, curled fingers or, for a model that knows only taps, a held one."""
        if OPEN_HANDED.intersection(self.pressed):
            return None
        closed = self.pressed or [finger for finger, curl in self.curls.items() if curl >= CLOSED]
        return " + ".join(closed) or None

    @property
    def effort(self) -> float:
        """A model of pose alone knows no force, so there the curl stands in for it."""
        return self.force or max(self.curls.values(), default=0.0)


def find_link() -> str:
    found = subprocess.run([sys.executable, "-m", "muscleinput", "panel", "--link"], capture_output=True, text=True)
    if found.returncode:
        raise NoAppError("No running app was found. Start `muscleinput`, or `muscleinput demo --panel-port 0`.")
    return found.stdout.strip()


async def follow(link: str, hand: Hand) -> None:
    """Until the app quits."""
    address = link.replace("/?", "/api/events?topics=status,frame,pose&")
    try:
        async with aiohttp.ClientSession() as session, session.ws_connect(address) as socket:
            async for message in socket:
                if message.type is aiohttp.WSMsgType.TEXT:
                    hand.update(message.json())
    except (aiohttp.ClientError, ValueError) as error:  # whose text would show the token
        raise NoAppError("That link reaches no app. `muscleinput panel --link` prints the present one.") from error
