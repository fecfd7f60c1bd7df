"""`muscleinput check`"""

from argparse import ArgumentParser, Namespace

from muscleinput.app.terminal import printable, tell, write_line
from muscleinput.errors import MuscleInputError
from muscleinput.names import FINGERS
from muscleinput.profiles.loader import load_profile


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("profiles", nargs="+", metavar="PROFILE", help="a profile's file, or a shipped profile's name")


def run(args: Namespace) -> int:
    results = [_check(spec) for spec in args.profiles]
    return 0 if all(results) else 1


def _check(spec: str) -> bool:
    try:
        profile = load_profile(spec)
    except MuscleInputError as error:
        tell(str(error))
        return False
    count = len(profile.bindings)
    summary = f"{spec}: OK, {count} binding{'' if count == 1 else 's'}"
    if gestures := [name for name in profile.names if name not in FINGERS]:
        summary += f"; needs a model that knows: {', '.join(gestures)}"
    write_line(printable(summary))
    return True
