"""Let a network stand in for the activity detector and the patterns, with the same bursts and presses."""

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.decoding.activity import SUREST_LOG_ODDS, as_evidence
from muscleinput.signal.electrodes import Dead
from muscleinput.signal.turns import Turn

_LEAD = 2.0  # exponent on the shares of the vote: the winner of a split one must still be able to reach a threshold


class Votes:
    """Answers as an `Adaptation` does, but learns nothing while it runs."""

    turn = Turn()
    sure = True

    def __init__(self, moves: int, *, majority: bool) -> None:
        self._moves = moves
        self._majority = majority

    def read(self, probabilities: Floats) -> tuple[Floats, Floats]:
        """From (steps, rest and moves): each step's evidence of a press, and its ballot of (steps, moves)."""
        rest = probabilities[:, 0].astype(float).clip(1e-9, 1 - 1e-9)
        shares = probabilities[:, 1:] + 1e-30
        if self._majority:
            shares = np.eye(shares.shape[1])[shares.argmax(axis=1)]
        ballots = np.zeros((len(shares), self._moves))  # the rest are kinds of ordinary movement, which it calls rest
        ballots[:, : shares.shape[1]] = shares / shares.sum(axis=1, keepdims=True)
        return as_evidence(np.log((1 - rest) / rest).clip(-SUREST_LOG_ODDS, SUREST_LOG_ODDS)), ballots

    def judge(self, mean_ballot: Floats, age: float, steps: float) -> tuple[Floats, float]:
        return _LEAD * np.log(mean_ballot + 1e-30), 0.0

    def learn(self, mean_ballot: Floats, age: float) -> None:
        """Nothing to learn."""

    def leave_out(self, dead: Dead) -> None:
        """The network hears the imputed channels."""
