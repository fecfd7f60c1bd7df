"""Recordings to decode, real and simulated, and what the decoder makes of them."""

from dataclasses import replace
from functools import cache

from muscleinput import Decoder, Label, read_recording
from muscleinput.sources.simulator import Effort, Settings, simulated_recording
from muscleinput.training.metrics import combined, score_presses
from tests.rigs import shared_path
from tests.rigs.models import calibration, trained


@cache
def real(stem):
    return read_recording(shared_path(f"corpus/{stem}.csv.gz"))


@cache
def real_model(*stems):
    return trained(*map(real, stems))


@cache
def simulated_model():
    return trained(calibration())


def performed(moves, seed=1, **settings):
    """Each move is (names, seconds, force), or has a force for each name. `"thumb+ring"` is a chord."""
    efforts, onset = [], 1.5
    for names, seconds, *forces in moves:
        for index, name in enumerate(names.split("+")):
            efforts.append(Effort(onset, seconds, name, forces[index % len(forces)]))
        onset += seconds + 0.8
    return simulated_recording(efforts, Settings(seed=seed, **settings))


def rewired(recording, order):
    return replace(recording, emg=recording.emg[:, order])


def events_of(frames):
    return [event for frame in frames for event in frame.events]


def presses_in(frames):
    """As labels, each as long as its press."""
    down, presses = {}, []
    for event in events_of(frames):
        if event.pressed:
            down[event.name] = event
        else:
            press = down.pop(event.name)
            presses.append(Label(press.time, event.time - press.time, press.name, press.force))
    assert not down, "a press was never released"
    return sorted(presses)


def presses(model, recording):
    decoder = Decoder(model)
    return presses_in(decoder.push(recording.emg) + decoder.interrupt())


def score(model, recording):
    by_name = score_presses(recording.labels, presses(model, recording), model.names, recording.duration)
    return combined(by_name.values(), same_signal=True)


def names(labels):
    return [label.name for label in labels]
