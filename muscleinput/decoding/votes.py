"""Let a network stand in for the gate and the patterns, so that its bursts become presses as any others do."""

import numpy as np

from muscleinput.arrays import Floats
from muscleinput.signal.electrodes import Dead

_SURE = 3e-4  # a probability nearer to 0 or 1 counts for no more
_SOFTNESS = 4.0


class Votes:
    """Answers as a `Wearing` does, but learns nothing while it runs."""

    turn = None

    def __init__(self, moves: int, *, majority: bool) -> None:
        self._moves = moves
        self._majority = majority

    def read(self, probabilities: Floats) -> tuple[list[float], Floats]:
        """From (steps, rest and moves): each step's evidence of a press, and its ballot of (steps, moves)."""
        rest = np.clip(probabilities[:, 0], _SURE, 1 - _SURE)
        shares = probabilities[:, 1:] + 1e-30
        if self._majority:
            shares = np.eye(shares.shape[1])[shares.argmax(axis=1)]
        ballots = np.zeros((len(shares), self._moves))  # the rest are kinds of ordinary movement, which it calls rest
        ballots[:, : shares.shape[1]] = shares / shares.sum(axis=1, keepdims=True)
        return np.tanh(np.log((1 - rest) / rest) / _SOFTNESS).tolist(), ballots

    def odds(self, mean_ballot: Floats, weight: float) -> tuple[Floats, float]:
        lead = mean_ballot**2  # the winner of a split vote must still be able to reach a threshold
        return lead / lead.sum(), 0.0

    def learn(self, mean_ballot: Floats) -> None:
        """Nothing to learn."""

    def leave_out(self, dead: Dead) -> None:
        """The network hears the mended channels."""
