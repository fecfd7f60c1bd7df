"""Decoded events and frames as the tables that `decode` writes."""

import csv
from collections import deque
from dataclasses import dataclass
from typing import IO

from muscleinput.decoding.events import Event, Frame
from muscleinput.decoding.model import Model


def _cell(name: str) -> str:
    """A gesture's name must not become a spreadsheet's formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) else name


@dataclass
class _Row:
    onset: float
    press: Event
    end: float | None = None


class EventTable:
    """One row per press, in order of onset, written once its release is known."""

    def __init__(self, file: IO[str]) -> None:
        self._writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        self._writer.writerow(["onset", "duration", "trial_type", "confidence", "force"])
        self._rows: deque[_Row] = deque()

    def add(self, time: float, frame: Frame) -> None:
        for event in frame.events:
            if event.pressed:
                self._rows.append(_Row(time, event))
            else:
                next(row for row in self._rows if row.press.name == event.name and row.end is None).end = time
        while self._rows and (end := self._rows[0].end) is not None:
            row = self._rows.popleft()
            times = (round(row.onset, 6), round(end - row.onset, 6))
            self._writer.writerow(
                [*times, _cell(row.press.name), f"{row.press.confidence:.3f}", f"{row.press.force:.3f}"]
            )


class FrameTable:
    """One row per step. A learnt `force`, in its own units, takes the place of the one from 0 to 1."""

    def __init__(self, file: IO[str], model: Model) -> None:
        self._file = file
        self._targets = [name for name in model.targets if name != "force"]
        taken = {"time", "force", *model.targets}
        scores = [f"score_{name}" if name in taken else _cell(name) for name in model.pressable]
        header = ["time", *scores, "force", *self._targets]
        csv.writer(file, lineterminator="\n").writerow(header)
        self._row = "%.6f," + "%.4f," * len(scores) + ",".join(["%.6g"] * (1 + len(self._targets))) + "\n"

    def add(self, time: float, frame: Frame) -> None:
        learnt = frame.targets
        values = (time, *frame.scores.values(), learnt.get("force", frame.force), *map(learnt.get, self._targets))
        self._file.write(self._row % values)
