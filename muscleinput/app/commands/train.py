"""`muscleinput train`."""

import argparse
from pathlib import Path

from muscleinput.decoding.model_file import save_model
from muscleinput.recording.reader import read_recording
from muscleinput.training.fit import train


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recordings", metavar="REC", nargs="+", type=Path, help="with NAME.events.tsv beside each")
    parser.add_argument("-o", "--output", metavar="MODEL", type=Path, required=True, help="the model file to write")


def run(args: argparse.Namespace) -> None:
    model = train([read_recording(path) for path in args.recordings])
    save_model(model, args.output)
    print(f"Saved {args.output}: {', '.join(model.names + model.targets)}")
