"""The corpus's recordings, as descriptions of moments and as examples such as a refit would give."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from muscleinput.recording.types import Label, Recording
from muscleinput.signal.frontend import FrontEnd, SignalSpec
from muscleinput.training.takes import make_take
from recipes.wrist.network import CHANNELS, CLASSES, GESTURES, RATE, WINDOW, describe

SPEC = SignalSpec(CHANNELS, RATE, "raw")
HELD_OUT = ("12548", "32185", "45677", "51425", "64917", "77777", "95142")  # every fourth person
_STRIDE = 12  # samples between the moments that are kept
_EXAMPLE_SECONDS = (0.5, 0.9, 1.3, 4.0)  # how long a wearer may hold a gesture in a refit
_RISE, _EARLY, _FADE = 0.1, 1.0, 0.25  # seconds


@dataclass(frozen=True, eq=False)
class Session:
    person: str
    moments: Tensor  # (moments, channels, features)
    classes: Tensor  # (moments,)
    chances: Tensor  # (moments,): how often each is drawn; 0 where the class is unsure
    examples: list[Tensor]  # for each class, (lengths, repetitions, channels, features)


def person_of(path: Path) -> str:
    return path.stem.split("-")[1]


def read_cued(path: Path) -> Recording:
    with np.load(path) as file:
        emg, cues = file["emg"].astype(float), file["label"]
    edges = [0, *(np.flatnonzero(np.diff(cues)) + 1), len(cues)]
    labels = (Label(a / RATE, (b - a) / RATE, GESTURES[cues[a] - 1]) for a, b in pairwise(edges) if cues[a])
    return Recording(emg, RATE, tuple(label for label in labels if label.duration > 2), name=path.stem)


def read_session(path: Path) -> Session | None:
    """None if the muscles never answered one of the gestures."""
    recording = read_cued(path)
    take = make_take(SPEC, recording)  # moves the cues to where the muscles answered them
    if {label.name for label in take.labels} != set(GESTURES):
        return None
    signal = torch.tensor(FrontEnd(SPEC).push(take.emg.astype(float)).reshape(-1, CHANNELS), dtype=torch.float32)
    moments = describe(signal.unfold(0, WINDOW, _STRIDE))
    time = (WINDOW + _STRIDE * torch.arange(len(moments))) / RATE
    classes, chances = torch.zeros(len(time), dtype=torch.long), torch.ones(len(time))
    chances[time < recording.labels[0].onset - 5] = 0.3  # the opening minute of rest is easy

    def during(start: float, end: float) -> Tensor:
        return (time >= start) & (time < end)

    for cue in recording.labels:
        chances[during(cue.onset + _RISE, cue.end + _FADE)] = 0
    spans: list[list[list[Tensor]]] = [[] for _ in range(CLASSES)]
    for label in take.labels:
        index = 1 + GESTURES.index(label.name)
        chances[during(label.onset - _RISE, label.end + _FADE)] = 0
        chances[during(label.end + _FADE, label.end + _EARLY)] = 2  # the hand's way back looks like another gesture
        held = during(label.onset + _RISE, label.end - 2 * _FADE)
        classes[held], chances[held] = index, 1
        chances[held & (time < label.onset + _EARLY)] = 3  # where a press is decided
        spans[index].append([during(label.onset + _RISE, label.onset + seconds) for seconds in _EXAMPLE_SECONDS])
        spans[0].append([during(label.onset - 0.3 - seconds / 2, label.onset - 0.2) for seconds in _EXAMPLE_SECONDS])
    examples = [
        torch.stack([torch.stack([moments[rows].mean(0) for rows in one]) for one in each], dim=1) for each in spans
    ]
    return Session(person_of(path), moments, classes, chances, examples)
