"""The animated hand in the terminal: a bar for each finger's curl, and the result."""

from typing import Any

import numpy as np
from rich.console import RenderableType
from rich.progress_bar import ProgressBar
from rich.table import Table

from muscleinput.calibration.movements import MOVEMENTS, amount_at
from muscleinput.calibration.script import Cue
from muscleinput.common.names import FINGERS


def curl_bars(cue: Cue | None, elapsed: float) -> RenderableType:
    curls = np.zeros(len(FINGERS))
    if cue and cue.names:
        curls = MOVEMENTS[cue.names[0]].curls * amount_at(np.array(elapsed / cue.duration))
    table = Table.grid(padding=(0, 1), expand=True)
    for ratio in (None, None, 1, None):
        table.add_column(ratio=ratio)
    for finger, curl in zip(FINGERS, curls.tolist(), strict=True):
        bar = ProgressBar(1, curl, complete_style="green", finished_style="green")
        table.add_row(f"[bold]{finger}" if curl else finger, "[dim]open", bar, "[dim]curled")
    return table


def describe_pose(report: dict[str, Any]) -> list[str]:
    rows, lag = report["fingers"], report["lag"]
    lines = [
        f"You were {abs(lag):.2f} s {'ahead of' if lag < 0 else 'behind'} the hand, which is allowed for.",
        "On the last round, which was held out from the fit:",
        "          correlation  off by",
    ]
    for row in rows:
        figures = f"{row['correlation']:11.2f}  {row['error']:2.0f} deg"
        lines.append(f"  {row['name']:6}  {figures}  {'weak' if row['advice'] else 'good'}")
    if report["dropped"]:
        lines.append(f"These named poses were made for other angles, and are left out: {', '.join(report['dropped'])}.")
    return lines + [row["advice"] for row in rows if row["advice"]]
