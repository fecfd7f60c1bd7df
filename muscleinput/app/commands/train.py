"""`muscleinput train`."""

import argparse
from pathlib import Path

from muscleinput.app.recording_arguments import add_recording_arguments
from muscleinput.app.terminal import printable
from muscleinput.decoding.model_file import load_model, save_model
from muscleinput.errors import MuscleInputError
from muscleinput.recording.reader import read_recording
from muscleinput.training.fit import train
from muscleinput.training.refit import refit


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recordings", metavar="REC", nargs="+", type=Path, help="with NAME.events.tsv beside each")
    parser.add_argument("-o", "--output", metavar="MODEL", type=Path, required=True, help="the model file to write")
    parser.add_argument("--from", dest="base", metavar="MODEL", help="adapt this model to how the band sits now")
    add_recording_arguments(parser)


def run(args: argparse.Namespace) -> None:
    recordings = [read_recording(path, rate=args.rate, channels=args.channels) for path in args.recordings]
    if args.output.exists() and any(args.output.samefile(path) for path in args.recordings):
        raise MuscleInputError(f"{args.output} is one of the recordings", "Give the model a name of its own.")
    if args.base:
        found = refit(load_model(args.base), recordings)
        print(printable(str(found)))
        model = found.model
    else:
        model = train(recordings)
    save_model(model, args.output)
    new_takes = model.takes[-len(recordings) :]
    if missed := sum(len(given.labels) - len(kept.labels) for given, kept in zip(recordings, new_takes, strict=True)):
        print(f"Left out {missed} of the labels, since the muscles did not answer them.")
    print(printable(f"Saved {args.output}: {', '.join(model.names + model.targets)}"))
