"""`muscleinput info`."""

import argparse
import json
from collections import Counter
from pathlib import Path

from muscleinput.app.recording_arguments import add_recording_arguments
from muscleinput.app.terminal import printable, write_line
from muscleinput.common.names import hand_order
from muscleinput.recording.reader import labels_of, open_recording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("recording", metavar="REC", type=Path)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_recording_arguments(parser)


def run(args: argparse.Namespace) -> None:
    recording = open_recording(args.recording, args.rate, args.channels)
    counts = Counter(label.name for label in labels_of(recording))
    samples = lost = 0
    for block in recording.blocks():
        samples, lost = samples + len(block.emg), lost + block.lost
    facts = {
        "channels": recording.channels,
        "rate": recording.rate,
        "samples": samples,
        "lost": lost,
        "duration": round((samples + lost) / recording.rate, 6),
        "format": recording.format,
        "channel_names": recording.channel_names,
        "targets": recording.target_names,
        "labels": {name: counts[name] for name in sorted(counts, key=hand_order)},
    }
    if args.json:
        print(json.dumps(facts))
        return
    facts |= {"rate": f"{recording.rate:g} Hz", "duration": f"{facts['duration']} s"}
    for name, value in facts.items():
        write_line(printable(f"{name.replace('_', ' ')}: {_in_words(value)}"))


def _in_words(value: object) -> str:
    if isinstance(value, dict):
        value = tuple(f"{name} ({count})" for name, count in value.items())
    return (", ".join(value) or "none") if isinstance(value, tuple) else str(value)
