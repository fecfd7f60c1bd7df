"""`muscleinput demo`"""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections import deque

from rich.console import Console
from rich.live import Live

from muscleinput.app.lifetime import Lifetime
from muscleinput.app.live_view import RECENT, Logged, describe, render
from muscleinput.app.terminal import tell, write_line
from muscleinput.decoding.events import Frame
from muscleinput.engine import Engine, Setup
from muscleinput.outputs.base import Action
from muscleinput.outputs.router import Outputs
from muscleinput.profiles.loader import load_profile, shipped_profiles
from muscleinput.profiles.schema import Profile
from muscleinput.sources.base import create_source
from muscleinput.sources.simulator import simulated_calibration

PIPED_SECONDS = 15  # nobody may be there to press Ctrl+C
REDRAW = 1 / 20


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--no-tray", action="store_true", help="show no tray icon (so far, no run does)")
    parser.add_argument(
        "--seconds",
        type=_seconds,
        metavar="N",
        help=f"stop after N seconds (default: at Ctrl+C, or after {PIPED_SECONDS} when the output is not a terminal)",
    )
    parser.add_argument("--send", action="store_true", help="really send the shortcuts to the focused window")


def run(args: Namespace) -> None:
    write_line("This arm is simulated: the demo shows how muscleinput works, not how well it will read your arm.")
    write_line("Calibrating on the simulated arm...")
    from muscleinput.training.fit import train  # slow to import, so say something first

    model = train([simulated_calibration()])
    profile = load_profile(shipped_profiles()["desktop"], folders=())
    # The simulated wearer never plays the wake pattern.
    engine = Engine(create_source("sim"), model, profile, Outputs() if args.send else None, Setup(locking=False))
    sending = "Shortcuts go to the focused window." if args.send else "No keys are sent; --send would send them."
    write_line(f"Learnt {', '.join(model.names)}. {sending}")

    console = Console()
    live = console.is_terminal and not console.is_dumb_terminal and console.encoding.startswith("utf")
    seconds = args.seconds or (math.inf if console.is_terminal else PIPED_SECONDS)
    with Lifetime() as lifetime:
        engine.hooks.frame.append(lambda frame: lifetime.end() if frame.time >= seconds else None)
        engine.hooks.ended.append(lifetime.end)
        engine.hooks.problem.append(tell)
        log = _ActionLog(engine, echo=not live)
        with engine:
            if live:
                _draw_until_over(lifetime, console, engine, profile, log, sent=args.send)
            else:
                while not lifetime.wait():
                    pass
    status = engine.status()
    write_line(f"Done: {status.actions} action{'' if status.actions == 1 else 's'} in {status.time:.0f} s.")


class _ActionLog:
    """Pairs each action with the force of its tap, which the frame after it brings."""

    def __init__(self, engine: Engine, *, echo: bool) -> None:
        self.recent: tuple[Logged, ...] = ()
        self._echo = echo
        self._waiting: deque[Action] = deque()
        engine.hooks.action.append(self._waiting.append)
        engine.hooks.frame.append(self._on_frame)

    def _on_frame(self, frame: Frame) -> None:
        forces = {event.name: event.force for event in frame.events}
        while self._waiting:
            action = self._waiting.popleft()
            entry = (action, forces.get(action.name, 0.0))
            self.recent = (*self.recent, entry)[-RECENT:]
            if self._echo:
                write_line(describe(*entry))


def _draw_until_over(
    lifetime: Lifetime, console: Console, engine: Engine, profile: Profile, log: _ActionLog, *, sent: bool
) -> None:
    title = "muscleinput demo: simulated arm"
    with Live(console=console, auto_refresh=False) as live:
        while not lifetime.wait(REDRAW):
            view = render(engine.status(), profile, log.recent, title=title, sent=sent, width=console.width)
            live.update(view, refresh=True)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not seconds > 0:
        raise ArgumentTypeError("use a number of seconds above 0, such as 10")
    return seconds
