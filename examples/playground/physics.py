"""Three balls under one press, and things to lift. In metres, newtons and seconds; heights are above the table."""

import math
from dataclasses import dataclass

from .client import Hand

FULL_FORCE = 30.0  # at an effort of 1
FRICTION = 0.8
GRAVITY = 9.81
SETTLING = 0.06  # the time in which a material, or the arm, goes most of the way
LOW, HIGH = 0.05, 0.19  # the height of the empty hand, and of one that carries
REACH = 0.04
TABLE = (0.46, 0.76)  # where the hand can go


@dataclass
class Body:
    name: str
    x: float
    radius: float
    stiffness: float  # newtons a metre, for a small dent
    mass: float
    height: float = 0.0  # of its underside
    speed: float = 0.0  # upwards
    strain: float = 0.0  # the share of its diameter by which it is squashed

    def squeeze(self, force: float, seconds: float) -> None:
        """A damped spring that hardens, so that no force flattens it."""
        linear = force / (self.stiffness * 2 * self.radius)
        self.strain = _approach(self.strain, linear / (1 + linear), seconds)

    def fall(self, seconds: float) -> None:
        self.speed -= GRAVITY * seconds
        self.height += self.speed * seconds
        if self.height <= 0:
            self.height = self.speed = 0.0

    @property
    def least_effort(self) -> float:
        """With less, friction on its two sides cannot bear its weight."""
        return self.mass * GRAVITY / (2 * FRICTION * FULL_FORCE)


class World:
    def __init__(self) -> None:
        self.balls = [
            Body("Beach ball", 0.08, 0.045, 250, 0.05),
            Body("Volleyball", 0.21, 0.045, 1_200, 0.27),
            Body("Bowling ball", 0.34, 0.045, 200_000, 6.0),
        ]
        self.things = [
            Body("Sponge", 0.49, 0.03, 400, 0.02),
            Body("Orange", 0.61, 0.03, 3_000, 0.25),
            Body("Iron shot", 0.73, 0.03, 1_000_000, 2.5),
        ]
        self.hand_x, self.hand_height = self.things[0].x, LOW
        self.held: Body | None = None

    def step(self, seconds: float, hand: Hand, aim: float | None = None) -> list[str]:
        """Gives what happened. A band does not know where the arm is, so `aim` comes from a pointer or a tracker."""
        force = hand.effort * FULL_FORCE
        news = self._grip(hand)
        if aim is not None:
            self.hand_x = _approach(self.hand_x, min(max(aim, TABLE[0]), TABLE[1]), seconds)
        self.hand_height = _approach(self.hand_height, HIGH if self.held else LOW, seconds / 3)
        for ball in self.balls:
            ball.squeeze(force, seconds)
        for thing in self.things:
            thing.squeeze(force if thing is self.held else 0.0, seconds)
            if thing is self.held:
                thing.x, thing.height, thing.speed = self.hand_x, self.hand_height - LOW, 0.0
            else:
                thing.fall(seconds)
        return news

    def _grip(self, hand: Hand) -> list[str]:
        if self.held and (not hand.grasp or hand.effort < 0.8 * self.held.least_effort):  # 0.8, or it would flutter
            dropped, self.held = self.held, None
            return [f"{dropped.name} {'slipped' if hand.grasp else 'let go'}"]
        if hand.grasp and not self.held:
            nearest = min(self.things, key=self._distance)
            if self._distance(nearest) < REACH and hand.effort >= nearest.least_effort:
                self.held = nearest
                return [f"{nearest.name} picked up by {hand.grasp}"]
        return []

    def _distance(self, thing: Body) -> float:
        return math.hypot(thing.x - self.hand_x, thing.height + LOW - self.hand_height)


def _approach(value: float, goal: float, seconds: float) -> float:
    """Stable for a step of any length."""
    return goal + (value - goal) * math.exp(-seconds / SETTLING)
