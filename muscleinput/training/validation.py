"""Scores on data that the model was not fitted on."""

from collections.abc import Sequence
from dataclasses import replace

from muscleinput.decoding.decoder import Decoder
from muscleinput.recording.types import Label, Recording
from muscleinput.training.fit import train
from muscleinput.training.metrics import Score, combined, score_presses


def held_out_scores(recordings: Sequence[Recording]) -> dict[str, Score]:
    """Fit on one half of each recording, decode the other, and swap."""
    halves = [[_half(recording, second) for recording in recordings] for second in (False, True)]
    folds = []
    for fitted, tested in (halves, halves[::-1]):
        model = train(fitted)
        for part in tested:
            events = [event for frame in Decoder(model).push(part.emg) for event in frame.events]
            presses = [Label(event.time, 0.0, event.name) for event in events if event.pressed]
            folds.append(score_presses(part.labels, presses, model.names, part.duration))
    return {name: combined(fold[name] for fold in folds if name in fold) for name in folds[0]}


def _half(recording: Recording, second: bool) -> Recording:
    middle = sorted(label.onset for label in recording.labels)[len(recording.labels) // 2] - 0.1
    cut = round(middle * recording.rate)
    labels = tuple(
        replace(label, onset=label.onset - middle * second)
        for label in recording.labels
        if (label.onset > middle) == second
    )
    return replace(recording, emg=recording.emg[cut:] if second else recording.emg[:cut], labels=labels, targets={})
