"""`muscleinput run`"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import ExitStack
from pathlib import Path

from muscleinput.app.commentary import Commentary
from muscleinput.app.lifetime import Lifetime
from muscleinput.app.recording_arguments import add_recording_arguments
from muscleinput.app.service import Launch, Service
from muscleinput.app.terminal import action_json, tell, write_line
from muscleinput.profiles.choice import AUTO
from muscleinput.sources.base import SourceOptions


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--source",
        required=True,
        metavar="SRC",
        help="myo[:ID], myo-dongle[:PORT], mindrove, lsl[:NAME], brainflow:BOARD, replay:FILE or sim",
    )
    add_recording_arguments(parser)
    parser.add_argument("--model", required=True, type=Path, help="a model made by `muscleinput train`")
    parser.add_argument(
        "--profile", default=AUTO, help="a profile's file or name; `auto`, the default, follows the focused app"
    )
    parser.add_argument("--dry-run", action="store_true", help="send nothing; print each action as a line of JSON")
    parser.add_argument("--fast", action="store_true", help="do not wait between a replay's or simulation's samples")
    parser.add_argument("--unlocked", action="store_true", help="act on every tap: no lock and no keyboard guard")
    parser.add_argument("--no-tray", action="store_true", help="show no tray icon (so far, no run does)")
    parser.add_argument(
        "--panel-port", type=_port, metavar="N", help="serve GET /api/status on this local port; 0 picks a free one"
    )


def run(args: Namespace) -> None:
    launch = Launch(
        args.source,
        SourceOptions(fast=args.fast, rate=args.rate, channels=args.channels),
        args.model,
        None if args.profile.casefold() == AUTO else args.profile,
        sends=not args.dry_run,
        locking=not args.unlocked,
        guards_keyboard=_guards_keyboard(args),
    )
    with Lifetime() as lifetime, ExitStack() as running:
        service = Service(launch, lifetime)
        Commentary(service.engine, tell, None if launch.profile else service.focus, service.activity).listen()
        if args.dry_run:
            service.engine.hooks.action.append(lambda action: write_line(action_json(action)))
        if args.panel_port is not None:
            from muscleinput.app.panel.server import Panel  # aiohttp costs start-up time and memory

            tell(f"Panel: {running.enter_context(Panel(service, args.panel_port)).link}")
        running.enter_context(service)
        while not lifetime.wait():
            pass


def _guards_keyboard(args: Namespace) -> bool:
    """A replay that is hurried or only printed must give the same actions, whoever types meanwhile."""
    replayed = args.source.partition(":")[0].strip().lower() in ("replay", "sim")
    return not (args.unlocked or (replayed and (args.fast or args.dry_run)))


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise ArgumentTypeError("use a number from 1 to 65535, or 0 for any free port")
    return int(text)
