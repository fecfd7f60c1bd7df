"""`muscleinput decode`."""

import argparse
import sys
from contextlib import ExitStack
from pathlib import Path

from muscleinput.decoding.decoder import Decoder
from muscleinput.decoding.model_file import load_model
from muscleinput.decoding.tables import EventTable, FrameTable
from muscleinput.errors import MuscleInputError
from muscleinput.files import atomic_write
from muscleinput.recording.reader import open_recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recording", metavar="REC", type=Path)
    parser.add_argument("--model", type=Path, required=True)
    parser.add_argument("--events", metavar="E.tsv", type=Path, help="one row per press (default: standard output)")
    parser.add_argument("--frames", metavar="F.csv", type=Path, help="scores, force and targets of every step")


def run(args: argparse.Namespace) -> None:
    model = load_model(args.model)
    recording = open_recording(args.recording)
    model.check_fits(recording.channels, recording.rate, str(args.recording))
    for output in (args.events, args.frames):
        if output and output.exists() and any(output.samefile(given) for given in (args.recording, args.model)):
            raise MuscleInputError(f"{output} is one of the inputs", "Write the result to another file.")
    decoder = Decoder(model)
    with ExitStack() as files:
        events = None
        if args.events or not args.frames:
            events = EventTable(files.enter_context(atomic_write(args.events)) if args.events else sys.stdout)
        frames = FrameTable(files.enter_context(atomic_write(args.frames)), model) if args.frames else None
        tables = [table for table in (events, frames) if table]
        first, last_time = 0, 0.0
        for block in recording.blocks():
            times = block.time.tolist()
            for frame in decoder.push(block.emg):
                time = times[round(frame.time * model.rate) - first]  # on the file's own clock
                for table in tables:
                    table.add(time, frame)
            first, last_time = first + len(times), times[-1]
        if events:
            for frame in decoder.interrupt():
                events.add(last_time, frame)
