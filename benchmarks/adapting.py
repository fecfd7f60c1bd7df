"""Adapting a pose model to a new person with 90 s, against training on those 90 s alone.

Each glove person in turn is the new one, and the one before them gives the model to adapt. A training recording has
twelve movements one after another, each repeated seven times. The 90 s are the 7.5 s from the middle of each twelfth,
joined: about one repetition of every movement. The score is on the person's own test recording.

usage: python -m benchmarks.adapting [default] [neuropose]
"""

import sys
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.common import CORPUS
from muscleinput.decoding.model import Model
from muscleinput.recording.reader import open_recording, read_recording
from muscleinput.recording.types import Recording
from muscleinput.training.fit import train, train_networks
from muscleinput.training.networks import DEFAULT
from muscleinput.training.networks.options import NetworkOptions
from muscleinput.training.refit import refit
from muscleinput.tuning.evaluation import evaluate

PEOPLE = ("s1", "s2", "s3", "s4")
SECONDS, MOVEMENTS = 90, 12
ARCHITECTURES = (DEFAULT, "neuropose")


def calibration(person: str) -> Recording:
    return read_recording(CORPUS / f"glove/{person}-train.csv.gz")


def excerpt(whole: Recording) -> Recording:
    length = round(SECONDS / MOVEMENTS * whole.rate)
    middles = (np.arange(MOVEMENTS) + 0.5) / MOVEMENTS * len(whole.emg)
    rows = (middles.astype(int)[:, None] + np.arange(length) - length // 2).ravel()
    return replace(whole, emg=whole.emg[rows], targets={name: values[rows] for name, values in whole.targets.items()})


def score(model: Model, person: str) -> float:
    found = evaluate(model, [open_recording(CORPUS / f"glove/{person}-test.csv.gz")])
    return float(np.mean([errors["r"] or 0.0 for errors in found["targets"].values()]))


def fit(architecture: str, recording: Recording) -> Model:
    if architecture == DEFAULT:
        return train([recording])
    return train_networks([recording], NetworkOptions((architecture,)))


def compare(architecture: str) -> None:
    print(f"\n{architecture}\n")
    print("| New person | Model from | Not adapted | Adapted with 90 s | Trained on the 90 s |\n|---|---|---|---|---|")
    rows = []
    for index, person in enumerate(PEOPLE):
        base, short = fit(architecture, calibration(PEOPLE[index - 1])), excerpt(calibration(person))
        models = base, refit(base, [short]).model, fit(architecture, short)
        rows.append([score(model, person) for model in models])
        print("|", " | ".join([person, PEOPLE[index - 1], *(f"{r:.3f}" for r in rows[-1])]), "|", flush=True)
    print("| Mean | |", " | ".join(f"{r:.3f}" for r in np.mean(rows, axis=0)), "|")


def main() -> int:
    if not CORPUS.is_dir():
        raise SystemExit(f"This benchmark needs the corpus in {CORPUS}")
    threadpool_limits(1)
    print("Data: real (the corpus's glove: 10 envelopes at 100 Hz, 19 joint sensors). Scores are r.")
    for architecture in sys.argv[1:] or ARCHITECTURES:
        compare(architecture)
    return 0


if __name__ == "__main__":
    sys.exit(main())
