"""Every architecture and the default decoder on the tasks that suit it: score, training time, size and time per step.

usage: python benchmarks/networks.py [--tasks TASK ...] [--cases N] [ARCHITECTURE ...]

It prints the figures of docs/networks.md, and fails if a network misses a target.
"""

import argparse
import json
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from common import CORPUS, verdict
from threadpoolctl import threadpool_limits

from muscleinput.decoding.decoder import Decoder
from muscleinput.decoding.model import Model
from muscleinput.model_file.archive import save_model
from muscleinput.recording.reader import open_recording, read_recording
from muscleinput.recording.types import Recording
from muscleinput.training.fit import train, train_networks
from muscleinput.training.networks import DEFAULT, require_torch
from muscleinput.training.networks.options import NetworkOptions
from muscleinput.tuning.evaluation import evaluate

TASKS = {
    DEFAULT: ("taps", "grasps", "grip", "glove"),
    "spectrogram": ("taps", "grip"),
    "touchsense": ("taps", "grip"),
    "grasp-cnn": ("taps", "grasps"),
    "pose-lstm": ("glove",),
    "neuropose": ("glove",),
    "hd-cnn": ("glove",),
}
MEASURES = {"grip": "r2", "pinch-force": "r2", "glove": "r", "curl": "r"}  # any other task has an F1
JUDGED, LEAST_SCORE, MOST_SECONDS = ("taps", "glove"), 0.8, 300
TIMED_STEPS = 500


class Result(NamedTuple):
    score: float
    training_seconds: float
    size: int
    step_seconds: float


def measure(architecture: str, task: str, calibration: list[str], test: str) -> Result:
    recordings = [read_recording(CORPUS / f"{stem}.csv.gz") for stem in calibration]
    start = time.process_time()
    model = (
        train(recordings) if architecture == DEFAULT else train_networks(recordings, NetworkOptions((architecture,)))
    )
    seconds = time.process_time() - start
    found = evaluate(model, [open_recording(CORPUS / f"{test}.csv.gz")])
    if task in MEASURES:
        score = float(np.mean([errors[MEASURES[task]] or 0.0 for errors in found["targets"].values()]))
    else:
        score = found["overall"]["f1"]
    return Result(score, seconds, size_of(model), step_seconds(model, recordings[0]))


def size_of(model: Model) -> int:
    """The bytes of its graph. The default decoder has none, so those of its file without the stored calibration."""
    if model.networks:
        return sum(len(network.graph) for network in model.networks)
    with tempfile.TemporaryDirectory() as folder:
        save_model(replace(model, takes=()), Path(folder, "model"))
        return Path(folder, "model").stat().st_size


def step_seconds(model: Model, recording: Recording) -> float:
    """Of the whole decoder, fed one step at a time as it is live."""
    decoder, hop = Decoder(model), model.signal.hop
    steps = recording.emg[: TIMED_STEPS * hop].reshape(TIMED_STEPS, hop, -1)
    start = time.process_time()
    for samples in steps:
        decoder.push(samples)
    return (time.process_time() - start) / TIMED_STEPS


def row(architecture: str, task: str, results: list[Result]) -> str:
    mean, scores = Result(*np.mean(results, axis=0)), [result.score for result in results]
    cells = (
        f"{task} ({len(results)})",
        f"`{architecture}`",
        f"{MEASURES.get(task, 'F1')} {mean.score:.3f}",
        f"{min(scores):.2f} to {max(scores):.2f}",
        f"{mean.training_seconds:.1f} s",
        f"{mean.size / 1000:.0f} kB",
        f"{mean.step_seconds * 1000:.2f} ms",
    )
    return f"| {' | '.join(cells)} |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("architectures", nargs="*", metavar="ARCHITECTURE", help=", ".join(TASKS))
    parser.add_argument("--tasks", nargs="+", metavar="TASK", help="in place of those that suit each")
    parser.add_argument("--cases", type=int, metavar="N", help="only each task's first N")
    args = parser.parse_args()
    if not CORPUS.is_dir():
        raise SystemExit(f"This benchmark needs the corpus in {CORPUS}")
    cases = json.loads((CORPUS / "cases.json").read_text())
    if unknown := {*args.architectures} - {*TASKS} | {*(args.tasks or ())} - {*cases}:
        parser.error(f"there is no {' or '.join(sorted(unknown))}")
    require_torch()  # now, so that its import is not timed and its threads are limited
    threadpool_limits(1)
    print("| Task (cases) | Architecture | Score | Range | Training | Size | Step |\n|---|---|---|---|---|---|---|")
    scores, longest = [], 0.0
    for architecture in args.architectures or TASKS:
        for task in args.tasks or TASKS[architecture]:
            results = [measure(architecture, task, case["train"], case["test"]) for case in cases[task][: args.cases]]
            print(row(architecture, task, results), flush=True)
            longest = max(longest, *(result.training_seconds for result in results))
            if task in JUDGED:
                scores.append(np.mean([result.score for result in results]))
    met = [verdict(f"every training within {MOST_SECONDS} s", longest <= MOST_SECONDS)]
    if scores:
        met.append(verdict(f"every score on {' and '.join(JUDGED)} at least {LEAST_SCORE}", min(scores) >= LEAST_SCORE))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
