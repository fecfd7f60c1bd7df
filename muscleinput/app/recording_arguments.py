"""The flags that settle what a recording leaves open, and the numbers that they take."""

import argparse
import math


def add_recording_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rate", metavar="HZ", type=_rate, help="samples a second (default: what the file shows)")
    parser.add_argument("--channels", metavar="LIST", help="the EMG channels: numbers such as 1-4,7, or names")


def parse_number(text: str) -> float:
    """NaN if it is none, which then fails any test of its range."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def parse_seconds(text: str) -> float:
    if not (seconds := parse_number(text)) > 0:
        raise argparse.ArgumentTypeError("use a number of seconds above 0, such as 60")
    return seconds


def _rate(text: str) -> float:
    if not 0 < (rate := parse_number(text)) < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a rate. Give samples a second, such as 200")
    return rate
