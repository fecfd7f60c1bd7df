"""Stray actions under `desktop` in real everyday EMG, and how well the wake pattern, spliced from real taps, unlocks.

Exits with 1 if any model misses a target. With --rank it compares all three-tap patterns instead.
"""

import argparse
import itertools
import random
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from muscleinput.actions import Action, Phase
from muscleinput.bindings.controller import Controller, Setup, Wiring
from muscleinput.bindings.wake import WakeWatch
from muscleinput.common.names import FINGERS
from muscleinput.decoding.decoder import Decoder
from muscleinput.decoding.events import Frame
from muscleinput.decoding.model import Model
from muscleinput.profiles.choice import Catalog
from muscleinput.profiles.loader import load_profile
from muscleinput.recording.reader import read_recording
from muscleinput.recording.types import Recording
from muscleinput.training.fit import train

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"
MOST_STRAYS = 1.0  # an hour
LEAST_WAKES, WAKE_WITHIN = 0.9, 2.0  # share of tries; seconds from the start of the first tap
TRIES = 100
REST, BEFORE_TAP, AFTER_TAP = 2.0, 0.12, 0.18  # seconds


def desktop(model: Model, actions: list[Action], *, locking: bool = True) -> Controller:
    catalog = Catalog({"desktop": load_profile("desktop", folders=())})
    return Controller(catalog, model.names, Setup(locking=locking), Wiring(actions.extend))


def decode(model: Model, emg: np.ndarray) -> list[Frame]:
    decoder = Decoder(model)
    decoder.set_thresholds(model.thresholds_for(load_profile("desktop", folders=()).sensitivity))
    return decoder.push(emg)


def count_strays(model: Model, streams: Sequence[list[Frame]], *, locking: bool) -> int:
    actions: list[Action] = []
    for frames in streams:
        controller = desktop(model, actions, locking=locking)
        for frame in frames:
            controller.push(frame)
    return sum(action.phase in (Phase.ONCE, Phase.START) for action in actions)


def wake_delays(model: Model, taps: Recording) -> list[float]:
    """Seconds to unlock, for each try that did so with no action. The taps are any that the model has not seen."""

    def cut(start: float, end: float) -> np.ndarray:
        return taps.emg[round(start * taps.rate) : round(end * taps.rate)]

    rest = cut(taps.labels[0].onset - 0.3 - REST, taps.labels[0].onset - 0.3)
    chance, delays = random.Random(0), []
    for _ in range(TRIES):
        actions: list[Action] = []
        controller = desktop(model, actions)
        labels = [chance.choice([label for label in taps.labels if label.name == name]) for name in controller.wake]
        clips = [cut(label.onset - BEFORE_TAP, label.end + AFTER_TAP) for label in labels]
        woken = None
        for frame in decode(model, np.vstack([rest, *clips, rest[: len(rest) // 2]])):
            controller.push(frame)
            if woken is None and not controller.locked:
                woken = frame.time - len(rest) / taps.rate - BEFORE_TAP
        if woken is not None and not actions:
            delays.append(woken)
    return delays


def rank(streams: Sequence[list[Frame]]) -> None:
    """A pattern has margin if it never comes by chance, and its first two taps, or any three in a row, seldom do."""

    def wakes(pattern: Sequence[str]) -> int:
        return sum(sum(map(WakeWatch(pattern).push, frames)) for frames in streams)

    presses = [[event.name for frame in frames for event in frame.events if event.pressed] for frames in streams]
    triples = [tuple(names[at : at + 3]) for names in presses for at in range(len(names))]
    rows = [(wakes(taps), wakes(taps[:2]), triples.count(taps), taps) for taps in itertools.product(FINGERS, repeat=3)]
    print("wakes  first two  at any pace  pattern")
    for whole, begun, untimed, taps in sorted(rows):
        print(f"{whole:5}  {begun:9}  {untimed:11}  {', '.join(taps)}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rank", action="store_true")
    ranking = parser.parse_args().rank
    everyday = [read_recording(path) for path in sorted(CORPUS.glob("everyday/*.csv.gz"))]
    calibrations = sorted(CORPUS.glob("taps/*-train.csv.gz"))
    if not (everyday and calibrations):
        raise SystemExit(f"The corpus is not at {CORPUS}")
    hours = sum(recording.duration for recording in everyday) / 3600
    print(f"{hours:.2f} h of everyday activity (real); {TRIES} wake patterns for each model (spliced)")
    missed, all_streams = False, []
    for path in calibrations:
        model = train([read_recording(path)])
        streams = [decode(model, recording.emg) for recording in everyday]
        if ranking:
            all_streams += [[frame for frame in frames if frame.events] for frames in streams]
            continue
        strays, unguarded = (count_strays(model, streams, locking=locking) / hours for locking in (True, False))
        delays = wake_delays(model, read_recording(path.with_name(path.name.replace("train", "test"))))
        share = sum(delay <= WAKE_WITHIN for delay in delays) / TRIES
        missed |= strays > MOST_STRAYS or share < LEAST_WAKES
        print(
            f"{path.name:15} {strays:5.1f} strays an hour ({unguarded:4.0f} with no lock); "
            f"wakes {share:4.0%} within {WAKE_WITHIN:g} s, median {np.median(delays):.2f} s",
            flush=True,
        )
    if ranking:
        rank(all_streams)
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())
