"""`muscleinput run`"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from muscleinput.app.commentary import Commentary
from muscleinput.app.lifetime import Lifetime
from muscleinput.app.recording_arguments import add_recording_arguments
from muscleinput.app.terminal import action_json, tell, write_line
from muscleinput.decoding.model_file import load_model
from muscleinput.desktop.activity import open_activity
from muscleinput.desktop.focus import open_focus
from muscleinput.engine import Engine, Setup
from muscleinput.outputs.router import Outputs
from muscleinput.profiles.choice import AUTO
from muscleinput.profiles.library import Library
from muscleinput.sources.base import SourceOptions, create_source
from muscleinput.surroundings import follow_focus, reloading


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
    model = load_model(args.model)
    library = Library(model.names)
    chosen = None if args.profile.casefold() == AUTO else library.include(args.profile)
    source = create_source(args.source, SourceOptions(fast=args.fast, rate=args.rate, channels=args.channels))

    with Lifetime() as lifetime, ExitStack() as running:
        focus = running.enter_context(closing(open_focus()))
        setup = Setup(chosen, locking=not args.unlocked)
        activity = None
        if _guards_keyboard(args):
            activity = running.enter_context(closing(open_activity()))
            setup = replace(setup, seconds_since_input=activity.seconds_since_input)
        engine = Engine(source, model, library.catalog, None if args.dry_run else Outputs(), setup)
        Commentary(engine, tell, None if chosen else focus, activity).listen()
        if args.dry_run:
            engine.hooks.action.append(lambda action: write_line(action_json(action)))
        engine.hooks.ended.append(lifetime.end)
        if args.panel_port is not None:
            from muscleinput.app.panel.server import Panel  # aiohttp costs start-up time and memory

            tell(f"Panel: {running.enter_context(Panel(engine.status, args.panel_port)).link}")
        follow_focus(engine, focus)
        running.enter_context(reloading(engine, library))
        running.enter_context(engine)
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
