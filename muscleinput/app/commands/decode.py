"""`muscleinput decode`."""

import argparse
import sys
from contextlib import ExitStack
from pathlib import Path

from muscleinput.app.recording_arguments import add_recording_arguments
from muscleinput.app.terminal import tell
from muscleinput.common.files import atomic_write
from muscleinput.decoding.decoder import Decoder
from muscleinput.decoding.tables import EventTable, FrameTable
from muscleinput.decoding.timed_frames import timed_frames
from muscleinput.errors import MuscleInputError
from muscleinput.model_file.archive import load_model
from muscleinput.recording.reader import open_recording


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
    decoder, misfit = Decoder(model), None
    with ExitStack() as files:
        events = None
        if args.events or not args.frames:
            events = EventTable(files.enter_context(atomic_write(args.events)) if args.events else sys.stdout)
        frames = FrameTable(files.enter_context(atomic_write(args.frames)), model) if args.frames else None
        for time, frame, is_step in timed_frames(recording, decoder, model.rate):
            if events:
                events.add(time, frame)
            if frames and is_step:
                frames.add(time, frame)
            misfit = misfit or decoder.refit_due
    if misfit:
        tell(
            f"Warning: {misfit}, in part or all of {args.recording}. Check that the model is this wearer's, "
            "or refit it on a few labelled presses with `muscleinput train REC --from MODEL -o NEW`."
        )
