"""What each kind of calibration asks of the wearer. A new kind is a function here and a fitter in `fitting`."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Literal

from muscleinput.calibration import script
from muscleinput.calibration.script import Cue, Move
from muscleinput.decoding.model import Model
from muscleinput.errors import ModelError, MuscleInputError, did_you_mean

Mode = Literal["full", "redo", "refit", "practice"]


@dataclass(frozen=True)
class Plan:
    mode: Mode
    script: Sequence[Cue]
    base: Model | None = None  # the model that it builds on

    @property
    def names(self) -> set[str]:
        return {name for cue in self.script for name in cue.names}


def full(fingers: Sequence[str], gestures: Sequence[str], chords: Sequence[str]) -> Plan:
    return Plan("full", script.calibration_script(script.choose_moves(fingers, gestures, chords)))


def redo(base: Model | None, name: str) -> Plan:
    known = sorted({known for move in plain_moves(base) for known in move})
    if name not in known:
        raise MuscleInputError(f"The calibration has no {name!r} to redo", did_you_mean(name, known))
    return Plan("redo", script.calibration_script([(name,)]), base)


def refit(base: Model | None) -> Plan:
    return Plan("refit", script.refit_script(plain_moves(base)), base)


def practice(base: Model | None, taps: int) -> Plan:
    return Plan("practice", script.practice_script(plain_moves(base), taps, random.getrandbits(32)), base)


def plain_moves(model: Model | None) -> list[Move]:
    """Each finger and gesture alone, and a chord only for a finger that never comes alone."""
    if model is None or model.classifier is None:
        raise ModelError("No finger or gesture has been calibrated yet", "Calibrate first.")
    moves = [tuple(compress(model.names, row)) for row in model.classifier.members]
    singles = [move for move in moves if len(move) == 1]
    return singles + [move for move in moves if any((name,) not in singles for name in move)]
