"""Labelled recordings of one arm, as the band would have picked them up on the other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from muscleinput.common.arrays import Ints
from muscleinput.decoding.model import Take
from muscleinput.signal.frontend import SignalSpec
from muscleinput.signal.turns import is_ring, possible_turns
from muscleinput.training.examples import describe_electrodes


def mirror_takes(spec: SignalSpec, takes: Sequence[Take], grid: Sequence[int]) -> tuple[list[Take], list[Take]]:
    """The takes with labels or targets, mirrored; and the rest, which are the other arm's own signal, as they are."""
    taught = [take for take in takes if take.labels or take.targets]
    other = [take for take in takes if not (take.labels or take.targets)]
    order: Ints = np.arange(spec.channels).reshape(grid)[..., ::-1].ravel()
    if other and is_ring(spec.channels) and grid[-1] == spec.channels:
        # The band may also be turned. The same muscles work together on both arms, which shows by how much.
        ours, theirs = (describe_electrodes(spec, [take.emg for take in arm]).covariance for arm in (taught, other))
        orders = [turn.order(spec.channels) for turn in possible_turns(spec.channels) if turn.mirrored]
        order = max(orders, key=lambda order: np.vdot(ours[np.ix_(order, order)], theirs))
    return [replace(take, emg=take.emg[:, order]) for take in taught], other
