"""Shrink the calibration that a model of very many channels keeps, so that its file stays small."""

import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.decoding.model import Model, Take
from muscleinput.recording.types import Label
from muscleinput.signal.frontend import SignalSpec

MOST_CHANNELS_KEPT_WHOLE = 64
_MARGIN_SECONDS = 0.4  # of rest on either side of a press: enough for its burst to rise and fade
_BLOCK_SECONDS = 2.0  # of unlabelled signal: several times the longest smoothing
_FEWEST_EXAMPLES = 2  # of each move, or a fit could not be checked
_REST_PERCENTILE = 10  # of steps, by their swing
_ROWS_AT_A_TIME = 4096
_SPARE = 0.97  # of the room is filled, so that saving the result again cuts no more


@dataclass(frozen=True, order=True)
class _Piece:
    take: int
    start: int  # samples
    stop: int
    move: tuple[str, ...]  # empty where nothing is labelled


def abridged(model: Model, room: int) -> Model:
    """The model, with takes that compress to at most `room` bytes. Its weights stay as they were fitted."""
    if _fits(model.takes, room):
        return model
    takes, spec, room = model.takes, model.signal, round(_SPARE * room)
    quanta = [_quanta(take.emg, spec.hop) for take in takes]
    rounded = tuple(replace(take, emg=_rounded(take.emg, own)) for take, own in zip(takes, quanta, strict=True))
    if _fits(rounded, room):
        return replace(model, takes=rounded)

    def fill(pieces: Iterable[_Piece]) -> dict[_Piece, Take]:
        kept, left = {}, room
        for piece in pieces:
            excerpt = _excerpt(takes[piece.take], piece, spec, quanta[piece.take])
            if (left := left - sum(_packed_sizes(excerpt))) < 0:
                break
            kept[piece] = excerpt
        return kept

    pieces = _by_priority(takes, spec.rate)
    kept = fill(pieces)
    wanted, counts = Counter(piece.move for piece in pieces), Counter(piece.move for piece in kept)
    if any(counts[move] < min(count, _FEWEST_EXAMPLES) for move, count in wanted.items() if move):
        # Some moves without the others would mislead a refit, so only targets are kept.
        kept = fill(piece for piece in pieces if takes[piece.take].targets)
        kept = {piece: replace(excerpt, labels=()) for piece, excerpt in kept.items()}
    by_take = groupby(sorted(kept), key=lambda piece: piece.take)
    joined = tuple(_joined([kept[piece] for piece in own], spec.rate) for _, own in by_take)
    return replace(model, takes=joined, abridged=True)


def _quanta(emg: Floats, hop: int) -> Floats:
    """For each channel, a power of two no larger than its noise at rest; 0 if it has none.

    Rounding to it adds about a tenth to that noise's power at most, and leaves low bits of zero, which compress.
    """
    swings = np.abs(np.diff(emg, axis=0))
    steps = swings[: len(swings) // hop * hop].reshape(-1, hop, emg.shape[1])
    noise = np.percentile(steps.mean(axis=1), _REST_PERCENTILE, axis=0)
    return np.exp2(np.floor(np.log2(np.where(noise > 0, noise, 1)))) * (noise > 0)


def _rounded(emg: Floats, quanta: Floats) -> Floats:
    multiples = np.round(emg / np.where(quanta > 0, quanta, 1)) + 0.0  # which turns -0.0 into 0.0
    return np.where(quanta > 0, multiples * quanta, emg).astype(np.float32)


def _packed_sizes(take: Take) -> Iterator[int]:
    """In bytes, a stretch at a time, so that the caller can stop early."""
    for values in (take.emg, *take.targets.values()):
        for start in range(0, len(values), _ROWS_AT_A_TIME):
            yield len(zlib.compress(values[start : start + _ROWS_AT_A_TIME].tobytes(), 1))


def _fits(takes: Sequence[Take], room: int) -> bool:
    return all(total <= room for total in accumulate(size for take in takes for size in _packed_sizes(take)))


def _pieces(index: int, take: Take, rate: float) -> Iterator[_Piece]:
    """Cut at rest: each press with its margins, and the rest in blocks."""
    presses: list[tuple[float, float, set[str]]] = []
    for label in sorted(take.labels):
        if presses and label.onset < presses[-1][1]:  # a chord
            onset, end, names = presses.pop()
            presses.append((onset, max(end, label.end), names | {label.name}))
        else:
            presses.append((label.onset, label.end, {label.name}))
    block, reached = round(_BLOCK_SECONDS * rate), 0
    ending: tuple[float, float, set[str]] = (np.inf, np.inf, set())
    for (onset, end, names), (following, _, _) in pairwise([*presses, ending]):
        start = max(round((onset - _MARGIN_SECONDS) * rate), reached)
        stop = min(round(min(end + _MARGIN_SECONDS, (end + following) / 2) * rate), len(take.emg))
        yield from (_Piece(index, at, at + block, ()) for at in range(reached, start - block + 1, block))
        yield _Piece(index, start, stop, tuple(sorted(names)))
        reached = stop
    yield from (_Piece(index, at, at + block, ()) for at in range(reached, len(take.emg) - block + 1, block))


def _by_priority(takes: Sequence[Take], rate: float) -> list[_Piece]:
    """One of each move, then a second of each, and so on: the newest wearing first, and spread over its time."""
    pieces = [piece for index, take in enumerate(takes) for piece in _pieces(index, take, rate)]
    pieces = [piece for piece in pieces if piece.stop > piece.start]  # a label may lie past the end
    mixed = [pieces[index] for index in np.random.default_rng(0).permutation(len(pieces))]
    seen: Counter[tuple[object, ...]] = Counter()
    ranks = {}
    for piece in sorted(mixed, key=lambda piece: -takes[piece.take].wearing):
        group = (piece.move, *takes[piece.take].targets)
        ranks[piece] = seen[group]
        seen[group] += 1
    return sorted(ranks, key=lambda piece: (ranks[piece], not piece.move))


def _excerpt(take: Take, piece: _Piece, spec: SignalSpec, quanta: Floats) -> Take:
    rows = slice(piece.start, piece.stop)
    emg = take.emg[rows]
    if spec.kind == "raw":  # without its offset and drift, or each joint would be a step that rings like a press
        time = np.linspace(-1, 1, len(emg))[:, None]
        emg = emg - emg.mean(axis=0) - time * (time * emg).sum(axis=0) / (time**2).sum()
    own = [x for x in take.labels if piece.start <= (x.onset + x.duration / 2) * spec.rate < piece.stop]
    targets = {name: values[rows] for name, values in take.targets.items()}
    return Take(_rounded(emg, quanta), _shifted(own, -piece.start / spec.rate), targets, take.wearing)


def _joined(excerpts: Sequence[Take], rate: float) -> Take:
    starts = accumulate((len(one.emg) / rate for one in excerpts), initial=0.0)
    labels = [label for one, start in zip(excerpts, starts, strict=False) for label in _shifted(one.labels, start)]
    targets = {name: np.concatenate([one.targets[name] for one in excerpts]) for name in excerpts[0].targets}
    return Take(np.concatenate([one.emg for one in excerpts]), tuple(labels), targets, excerpts[0].wearing)


def _shifted(labels: Iterable[Label], seconds: float) -> tuple[Label, ...]:
    return tuple(replace(label, onset=label.onset + seconds) for label in labels)
