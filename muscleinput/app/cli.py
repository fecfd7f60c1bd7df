"""The command line. Only the chosen command's module is imported, which keeps `--help` quick."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from muscleinput import __version__
from muscleinput.errors import MuscleInputError

COMMANDS = {
    "demo": "try it on a simulated arm, with no hardware",
    "run": "turn a source's taps into a profile's actions",
    "devices": "list the armbands and streams in reach",
    "doctor": "check Bluetooth, keys, MIDI and the rest, and say how to fix what fails",
    "calibrate": "follow cues for about 90 seconds to make a model of your arm",
    "record": "write a source's signal to a file",
    "train": "fit a model to recordings",
    "decode": "write the events and frames that a model finds in a recording",
    "tune": "trade false presses against missed ones, and save the thresholds",
    "evaluate": "measure a model on a labelled recording",
    "check": "check profiles for mistakes",
    "focus": "show the focused app, the profile that it gets, and why",
    "secret": "store a token or password that profiles refer to by name",
    "info": "describe a recording",
}


def build_parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="muscleinput", description="Turn finger taps, read by an EMG armband, into keys, clicks and notes."
    )
    parser.add_argument("--version", action="version", version=f"muscleinput {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if name == chosen:
            module = import_module(f"muscleinput.app.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(command=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # The matrices are tiny: BLAS threads would only spin, and delay keys.
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    try:
        parser = build_parser(words[0] if words else None)
        args = parser.parse_args(words)
        if "command" not in args:
            parser.print_help()
            return 0
        return args.command(args) or 0
    except MuscleInputError as error:
        from muscleinput.app.terminal import tell

        tell(f"muscleinput: {error}")
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
