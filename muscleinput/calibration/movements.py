"""What the animated hand does: each movement goes smoothly from the open hand to a shape, and back."""

import random
from dataclasses import dataclass

import numpy as np

from muscleinput.calibration.script import Cue, rest
from muscleinput.common.arrays import Floats
from muscleinput.common.names import FINGERS
from muscleinput.hand.poses import POSES
from muscleinput.hand.skeleton import JOINTS, constrain, curl_of, curled

_SWING = 0.4  # of a movement's time, for closing and again for opening; it holds in between
_ROUNDS = (3.2, 2.0, 2.8, 2.4)  # seconds for each movement. The first round is slow, to get to know them.
_PAUSE = 1.0  # seconds, in which the next is announced
_STEPS = 48  # of a course
_EFFORT = 0.7  # of the simulated wearer


@dataclass(frozen=True)
class Movement:
    words: str
    shape: dict[str, float]  # all 21 angles

    @property
    def curls(self) -> Floats:
        return np.array([curl_of(finger, self.shape) for finger in FINGERS])

    def angles(self, amount: float) -> dict[str, float]:
        return {joint: amount * self.shape[joint] for joint in JOINTS}


_THREE = {"thumb_tm": 32.0, "thumb_tm_abduction": 8.0, "middle_mcp": 33.0, "middle_pip": 62.0, "middle_abduction": 8.0}
MOVEMENTS = {
    **{
        finger: Movement(f"Curl your {finger}{'' if finger == 'thumb' else ' finger'}", curled({finger: 1.0}))
        for finger in FINGERS
    },
    "fist": Movement("Make a fist", POSES["fist"]),
    "pinch": Movement("Pinch with thumb and index", POSES["pinch"]),
    "three-finger pinch": Movement("Pinch with thumb, index and middle", constrain(POSES["pinch"] | _THREE)),
}


def amount_at(progress: Floats) -> Floats:
    """How far the hand is towards its shape, from 0 to 1, at these shares of a movement's time."""
    return (1 - np.cos(np.pi * np.clip(np.minimum(progress, 1 - progress) / _SWING, 0, 1))) / 2


def phase_at(progress: float) -> str:
    return "close" if progress < _SWING else "hold" if progress < 1 - _SWING else "open" if progress < 1 else "relax"


COURSE = amount_at(np.linspace(0, 1, _STEPS + 1))


def pose_script(seed: int = 0) -> tuple[Cue, ...]:
    """Speed and order change from round to round, or the decoder could learn the script instead of the muscles."""
    shuffler, cues = random.Random(seed), [rest(4.0)]
    for number, seconds in enumerate(_ROUNDS):
        order = shuffler.sample(list(MOVEMENTS), len(MOVEMENTS)) if number else list(MOVEMENTS)
        cues += [Cue("pose", seconds, seconds + _PAUSE, (name,), _EFFORT, MOVEMENTS[name].words) for name in order]
    return (*cues, rest(1.0))
