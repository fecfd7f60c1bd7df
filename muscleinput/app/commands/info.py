"""`muscleinput info`."""

import argparse
import json
from pathlib import Path

from muscleinput.recording.reader import open_recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recording", metavar="REC", type=Path)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> None:
    recording = open_recording(args.recording)
    samples = sum(len(block.emg) for block in recording.blocks())
    facts = {"channels": recording.channels, "rate": recording.rate, "samples": samples}
    print(json.dumps(facts) if args.json else "\n".join(f"{name}: {value}" for name, value in facts.items()))
