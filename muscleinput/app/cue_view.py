"""A calibration in the terminal."""

import time
from typing import Self

from rich.console import Console, Group
from rich.live import Live
from rich.panel import Panel
from rich.progress_bar import ProgressBar
from rich.text import Text

from muscleinput.app.pose_view import curl_bars
from muscleinput.app.terminal import printable, tell
from muscleinput.calibration.script import Cue
from muscleinput.calibration.session import Session
from muscleinput.common.names import FINGERS

WIDTH = 72
_REDRAW = 1 / 20  # seconds
_AHEAD = 2  # cues shown


class CueView:
    """A panel that is redrawn in place. Without a capable terminal, one line for each cue."""

    def __init__(self) -> None:
        console = Console(stderr=True)
        capable = console.is_terminal and not console.is_dumb_terminal and console.encoding.startswith("utf")
        self._live = Live(console=console, auto_refresh=False, transient=True) if capable else None
        self._drawn_at = 0.0

    def __enter__(self) -> Self:
        if self._live:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()

    def news(self, text: str) -> None:
        if self._live:
            self._live.console.print(Text(printable(text)))
        else:
            tell(text)

    def announce(self, cue: Cue, session: Session) -> None:
        self._drawn_at = 0.0  # the label's clock has started, so the cue must not wait for the next redraw
        if not self._live:
            following = f"  (next: {session.upcoming[0].text})" if session.upcoming else ""
            tell(f"{session.progress:4.0%}  {cue.text:<24}{following}")

    def draw(self, session: Session, *, connected: bool) -> None:
        if self._live and time.monotonic() - self._drawn_at >= _REDRAW:
            self._drawn_at = time.monotonic()
            self._live.update(render(session, connected=connected, width=self._live.console.width), refresh=True)


def render(session: Session, *, connected: bool, width: int) -> Panel:
    cue = session.cue if connected and session.acting else None
    names = cue.names if cue else ()
    coming = session.upcoming[:_AHEAD]
    now = cue.text if cue else "Let go" if connected else "Waiting for the signal"
    hand = Text()
    for finger in FINGERS:
        if finger in names:
            hand.append(f"● {finger}  ", "bold green")
        elif coming and finger in coming[0].names and not names:
            hand.append(f"▸ {finger}  ", "bold")
        else:
            hand.append(f"○ {finger}  ", "dim")
    ahead = [Text(f"Next  {cue.text}  in {session.until_next:.1f} s", style="bold") for cue in coming[:1]]
    ahead += [Text(f"Then  {cue.text}", style="dim") for cue in coming[1:]]
    ahead += [Text()] * (_AHEAD - len(ahead))  # a steady height, so that nothing jumps
    heading = Text.assemble("Now   ", (f" {now} ", "bold reverse green") if cue else (now, "dim"))
    return Panel(
        Group(
            curl_bars(cue, session.elapsed) if session.follows_hand else hand,
            Text(),
            heading,
            *ahead,
            Text(),
            ProgressBar(1, session.progress),
        ),
        title=Text("Calibration", style="bold"),
        subtitle=Text(f"{session.seconds_left:.0f} s left, Ctrl+C stops"),
        border_style="cyan",
        padding=(1, 2),
        width=min(width, WIDTH),
    )
