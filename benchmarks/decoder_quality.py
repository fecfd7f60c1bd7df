"""What the scorer does not measure: velocity, force with no sensor, a dead electrode, and a day's other movement.

usage: python benchmarks/decoder_quality.py [--corpus DIR] [velocity] [force] [dead] [drift] [after-movement]
"""

import argparse
import json
import sys
from collections import defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from scipy.ndimage import label as find_runs
from scipy.ndimage import uniform_filter1d
from scipy.stats import spearmanr

from muscleinput.actions import Phase
from muscleinput.bindings.mapper import Mapper
from muscleinput.common.arrays import Floats
from muscleinput.decoding.decoder import Decoder
from muscleinput.decoding.events import Event, Frame
from muscleinput.decoding.model import Model
from muscleinput.profiles.loader import load_profile, parse_profile
from muscleinput.profiles.schema import Profile
from muscleinput.recording.reader import read_recording
from muscleinput.recording.types import Label, Recording
from muscleinput.training.fit import train
from muscleinput.training.metrics import EARLY, LATE, combined, score_presses

PEAK_SECONDS = 0.1  # a burst's peak is its greatest RMS over this long, all channels together
SQUEEZE_SHARE = 0.1  # of the greatest force, above which a grip counts as a press


class Corpus:
    def __init__(self, folder: Path) -> None:
        self._cases = json.loads((folder / "cases.json").read_text())
        self.read = cache(lambda stem: read_recording(folder / f"{stem}.csv.gz"))
        self._model = cache(lambda stem: train([self.read(stem)]))

    def pairs(self, task: str) -> list[tuple[Recording, Recording]]:
        return [(self.read(case["train"][0]), self.read(case["test"])) for case in self._cases[task]]

    def taps(self) -> list[tuple[Model, Recording]]:
        return [(self._model(case["train"][0]), self.read(case["test"])) for case in self._cases["taps"]]


def presses(decoder: Decoder, emg: Floats) -> list[Event]:
    return [event for frame in decoder.push(emg) for event in frame.events if event.pressed]


def f1(model: Model, test: Recording, emg: Floats, before: Floats | None = None) -> float:
    decoder = Decoder(model)
    if before is not None:
        decoder.push(before)
    start = decoder.time
    found = [Label(event.time - start, 0, event.name) for event in presses(decoder, emg)]
    return combined(score_presses(test.labels, found, model.names, test.duration).values()).f1


def velocity(corpus: Corpus) -> bool:
    decoded = [(test, Decoder(model).push(test.emg)) for model, test in corpus.taps()]
    piano, drums = (load_profile(name, folders=[]) for name in ("piano", "drums"))
    for scan in (0.0, 0.06, 0.08, 0.1, 0.14):
        _judge_notes(parse_profile(f"{{extends: piano, scan: {scan}}}", "Piano"), decoded)
    reached = [_judge_notes(profile, decoded) for profile in (piano, drums)]
    return all(reached)


def _judge_notes(profile: Profile, decoded: list[tuple[Recording, list[Frame]]]) -> bool:
    by_wearing, delays = [], []
    for test, frames in decoded:
        fingers = _notes_by_finger(profile, test, frames)
        by_wearing.append(np.mean([spearmanr(notes[:, 0], notes[:, 1]).statistic for notes in fingers]))
        delays += [delay for notes in fingers for delay in notes[:, 2]]
    correlation, delay = np.mean(by_wearing), round(1000 * np.median(delays))
    print(
        f"velocity of {profile.name}, scan {profile.scan} s: Spearman {correlation:.3f} (target 0.80),"
        f" by wearing {np.round(by_wearing, 2)}; median delay {delay} ms (target 140)"
    )
    return bool(correlation >= 0.8 and delay <= 140)


def _notes_by_finger(profile: Profile, test: Recording, frames: list[Frame]) -> list[Floats]:
    """For each finger, (notes, 3): the velocity sent, the burst's peak, and the seconds since the burst began."""
    power = uniform_filter1d(((test.emg - test.emg.mean(axis=0)) ** 2).sum(axis=1), round(PEAK_SECONDS * test.rate))
    mapper, fingers = Mapper(profile), defaultdict(list)
    notes = [action for frame in frames for action in mapper.push(frame) if action.phase in (Phase.START, Phase.ONCE)]
    for label in test.labels:
        peak = power[round(label.onset * test.rate) : round(label.end * test.rate)].max()
        for note in notes:
            if note.name == label.name and label.onset - EARLY <= note.time - profile.scan <= label.end + LATE:
                fingers[label.name].append((note.options["velocity"], peak, note.time - label.onset))
    return [np.array(rows) for rows in fingers.values()]


def force(corpus: Corpus) -> bool:
    """The sensor only tells when each squeeze of the calibration began and ended, as a cue would."""
    correlations = []
    for calibration, test in corpus.pairs("grip"):
        measured = calibration.targets["force"]
        runs, count = find_runs(measured > SQUEEZE_SHARE * measured.max())
        spans = [np.flatnonzero(runs == run)[[0, -1]] / calibration.rate for run in range(1, count + 1)]
        labels = tuple(Label(start, end - start, "grip") for start, end in spans if end - start > 0.5)
        frames = Decoder(train([replace(calibration, labels=labels, targets={})])).push(test.emg)
        truth = test.targets["force"][[round(frame.time * test.rate) for frame in frames]]
        correlations.append(np.corrcoef([frame.force for frame in frames], truth)[0, 1])
    print(f"force with no sensor: r {np.mean(correlations):.3f} (target 0.90); by person {np.round(correlations, 2)}")
    return bool(np.mean(correlations) >= 0.9)


def dead(corpus: Corpus) -> bool:
    falls = np.array(
        [
            [whole - f1(model, test, test.emg * (np.arange(test.channels) != lost)) for lost in range(test.channels)]
            for model, test in corpus.taps()
            for whole in [f1(model, test, test.emg)]
        ]
    )
    print(
        f"dead electrode: F1 falls by {falls.mean(axis=0).round(3)} (target under 0.05); worst case {falls.max():.3f}"
    )
    return bool(falls.mean(axis=0).max() < 0.05)


def drift(corpus: Corpus) -> bool:
    """Each channel's gain glides, over the recording, to between half and double."""
    scores = []
    for index, (model, test) in enumerate(corpus.taps()):
        final = np.random.default_rng(index).uniform(-1, 1, test.channels)
        scores.append(f1(model, test, test.emg * 2 ** np.linspace(0, final, len(test.emg))))
    print(f"simulated drift: F1 {np.mean(scores):.3f}; by wearing {np.round(scores, 2)}")
    return bool(np.mean(scores) >= 0.95)


def after_movement(corpus: Corpus) -> bool:
    """The decoder follows the wearing, so other movement must not lead it astray."""
    everyday = [test.emg for _, test in corpus.pairs("everyday")]
    scores = [
        f1(model, test, test.emg, np.concatenate(everyday[5 * index : 5 * index + 5]))
        for index, (model, test) in enumerate(corpus.taps())
    ]
    print(f"after ten minutes of everyday movement: F1 {np.mean(scores):.3f}; by wearing {np.round(scores, 2)}")
    return bool(np.mean(scores) >= 0.95)


MEASURES = {"velocity": velocity, "force": force, "dead": dead, "drift": drift, "after-movement": after_movement}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measures", nargs="*")
    parser.add_argument("--corpus", type=Path, default=Path(__file__).resolve().parents[2] / "shared" / "corpus")
    args = parser.parse_args()
    corpus = Corpus(args.corpus)
    reached = [MEASURES[name](corpus) for name in args.measures or MEASURES]
    return 0 if all(reached) else 1


if __name__ == "__main__":
    sys.exit(main())
