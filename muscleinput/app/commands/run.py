"""`muscleinput run`"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import ExitStack
from pathlib import Path

from muscleinput.app.lifetime import Lifetime
from muscleinput.app.recording_arguments import add_recording_arguments
from muscleinput.app.terminal import action_json, tell, write_line
from muscleinput.decoding.model_file import load_model
from muscleinput.engine import Engine
from muscleinput.outputs.router import Outputs
from muscleinput.profiles.loader import load_profile
from muscleinput.sources.base import SourceOptions, StreamInfo, create_source


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--source",
        required=True,
        metavar="SRC",
        help="myo[:ID], myo-dongle[:PORT], mindrove, lsl[:NAME], brainflow:BOARD, replay:FILE or sim",
    )
    add_recording_arguments(parser)
    parser.add_argument("--model", required=True, type=Path, help="a model made by `muscleinput train`")
    parser.add_argument("--profile", required=True, help="a profile's file, or a shipped profile's name")
    parser.add_argument("--dry-run", action="store_true", help="send nothing; print each action as a line of JSON")
    parser.add_argument("--fast", action="store_true", help="do not wait between a replay's or simulation's samples")
    parser.add_argument("--unlocked", action="store_true", help="act on every tap (so far, every run does)")
    parser.add_argument("--no-tray", action="store_true", help="show no tray icon (so far, no run does)")
    parser.add_argument(
        "--panel-port", type=_port, metavar="N", help="serve GET /api/status on this local port; 0 picks a free one"
    )


def run(args: Namespace) -> None:
    model = load_model(args.model)
    profile = load_profile(args.profile, gestures=model.names)
    if not profile.bindings:
        tell(f"Warning: the profile {profile.name} has no bindings, so taps will do nothing.")
    if unknown := [name for name in profile.names if name not in model.names]:
        tell(
            f"Warning: the model does not know {', '.join(unknown)}, so those bindings will never fire. "
            f"It knows: {', '.join(model.names) or 'no fingers or gestures'}."
        )

    def announce(info: StreamInfo) -> None:
        tell(f"Running {profile.name} on {info.name} ({info.channels} channels, {info.rate:g} Hz). Ctrl+C stops.")

    source = create_source(args.source, SourceOptions(fast=args.fast, rate=args.rate, channels=args.channels))
    engine = Engine(source, model, profile, None if args.dry_run else Outputs())
    engine.hooks.opened.append(announce)
    engine.hooks.problem.append(tell)
    if args.dry_run:
        engine.hooks.action.append(lambda action: write_line(action_json(action)))

    with Lifetime() as lifetime, ExitStack() as running:
        engine.hooks.ended.append(lifetime.end)
        if args.panel_port is not None:
            from muscleinput.app.panel.server import Panel  # aiohttp costs start-up time and memory

            tell(f"Panel: {running.enter_context(Panel(engine.status, args.panel_port)).link}")
        running.enter_context(engine)
        while not lifetime.wait():
            pass


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise ArgumentTypeError("use a number from 1 to 65535, or 0 for any free port")
    return int(text)
