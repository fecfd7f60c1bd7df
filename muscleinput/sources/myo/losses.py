"""Counts lost EMG packets, which carry no counter, from the turn that each arrives on."""

from muscleinput.sources.myo.codec import EMG, RATE, SAMPLES_PER_PACKET

_TURNS = len(EMG)
_PACKET_RATE = RATE / SAMPLES_PER_PACKET
# Bounds, in packets, on what the clock remembers, so that its drift against the band's does not pile up.
_MOST_AHEAD, _MOST_BEHIND = 8, 100


class LossCounter:
    """Two checks keep reordering from being taken for loss.

    A skipped turn is lost only when its next turn is due, so a packet may be two places late. Deeper reordering
    looks just like loss, so no more is counted than the clock shows to be missing. Four losses in a row go unseen.
    """

    def __init__(self) -> None:
        self._newest: int | None = None  # a place in the stream; modulo four, its turn
        self._skipped: list[int] = []
        self._time = 0.0
        self._behind = 0.0  # packets that the clock expected, but that were neither received nor counted lost

    def count(self, turn: int, time: float) -> int:
        """Note a packet that arrived at `time`, in seconds. Give the number of packets now known to be lost."""
        if self._newest is None:
            self._newest, self._time = turn, time
            return 0
        behind = self._behind + (time - self._time) * _PACKET_RATE - 1
        self._behind, self._time = min(max(behind, -_MOST_AHEAD), _MOST_BEHIND), time

        for place in self._skipped:
            if place % _TURNS == turn:
                self._skipped.remove(place)
                return 0
        due = self._newest + 1
        self._newest = due + (turn - due) % _TURNS
        skipped = [*self._skipped, *range(due, self._newest)]
        self._skipped = [place for place in skipped if place + _TURNS > self._newest + 1]

        lost = min(len(skipped) - len(self._skipped), max(round(self._behind), 0))
        self._behind -= lost
        return lost
