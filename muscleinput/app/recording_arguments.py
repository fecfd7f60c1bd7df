"""The flags that settle what a recording leaves open."""

import argparse
import math


def add_recording_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rate", metavar="HZ", type=_rate, help="samples a second (default: what the file shows)")
    parser.add_argument("--channels", metavar="LIST", help="the EMG channels: numbers such as 1-4,7, or names")


def _rate(text: str) -> float:
    try:
        rate = float(text)
    except ValueError:
        rate = math.nan
    if not 0 < rate < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a rate. Give samples a second, such as 200")
    return rate
