"""`muscleinput decode`."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from muscleinput.app.recording_arguments import add_recording_arguments
from muscleinput.decoding.decoder import Decoder
from muscleinput.decoding.events import Frame
from muscleinput.decoding.model_file import load_model
from muscleinput.decoding.tables import EventTable, FrameTable
from muscleinput.errors import MuscleInputError
from muscleinput.files import atomic_write
from muscleinput.recording.file import RecordingFile
from muscleinput.recording.reader import labels_shift, open_recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recording", metavar="REC", type=Path)
    parser.add_argument("--model", type=Path, required=True)
    parser.add_argument("--events", metavar="E.tsv", type=Path, help="one row per press (default: standard output)")
    parser.add_argument("--frames", metavar="F.csv", type=Path, help="scores, force and targets of every step")
    add_recording_arguments(parser)


def run(args: argparse.Namespace) -> None:
    model = load_model(args.model)
    recording = open_recording(args.recording, args.rate, args.channels)
    model.check_fits(recording.channels, recording.rate, str(args.recording))
    for output in (args.events, args.frames):
        if output and output.exists() and any(output.samefile(given) for given in (args.recording, args.model)):
            raise MuscleInputError(f"{output} is one of the inputs", "Write the result to another file.")
    if args.events and args.frames and args.events.resolve() == args.frames.resolve():
        raise MuscleInputError(f"--events and --frames both name {args.events}", "Give each its own file.")
    decoder = Decoder(model)
    with ExitStack() as files:
        events = None
        if args.events or not args.frames:
            events = EventTable(files.enter_context(atomic_write(args.events)) if args.events else sys.stdout)
        frames = FrameTable(files.enter_context(atomic_write(args.frames)), model) if args.frames else None
        for time, frame, is_step in _timed_frames(recording, decoder, model.rate):
            if events:
                events.add(time, frame)
            if frames and is_step:
                frames.add(time, frame)


def _timed_frames(recording: RecordingFile, decoder: Decoder, rate: float) -> Iterator[tuple[float, Frame, bool]]:
    """Each frame with the time of its newest sample, on the clock of the recording's labels.

    The flag is False for a frame that only releases a press, at a long gap or at the end.
    """
    shift = labels_shift(recording)
    first, last_time = 0, 0.0
    for block in recording.blocks():
        if block.lost:
            for frame in decoder.skip(block.lost):
                into_gap = round(frame.time * rate) - first + 1
                yield last_time + into_gap / recording.rate, frame, into_gap > 0
            first += block.lost
        times = (block.time + shift).tolist()
        for frame in decoder.push(block.emg):
            yield times[round(frame.time * rate) - first], frame, True
        first, last_time = first + len(times), times[-1]
    for frame in decoder.interrupt():
        yield last_time, frame, False
