"""Recordings as text: the project's CSV, and what vendors' programs and spreadsheets make."""

import logging
import re
from collections.abc import Generator, Iterator
from contextlib import closing
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.errors import RecordingError
from muscleinput.recording.cells import is_comment, split_cells, split_unit
from muscleinput.recording.clock import GAP_STEPS, Clock, read_clock
from muscleinput.recording.columns import choose_emg, target_name
from muscleinput.recording.file import Block, RecordingFile
from muscleinput.recording.layout import FORMAT_HINT, Layout, find_layout, time_column
from muscleinput.recording.lines import read_batches

_CLOCK_ROWS = 6000
_LONGEST_GAP = 1e7  # seconds
_log = logging.getLogger(__name__)
_TIME_OF_DAY = re.compile(r"(?:(\d+):)?(\d\d?):(\d\d(?:[.,]\d+)?)")

Rows = tuple[list[int], Floats]  # line numbers, and (rows, columns)


def open_delimited(path: Path, rate: float | None, channels: str | None) -> RecordingFile:
    layout = find_layout(path, _first_lines(path))
    names, preamble = layout.names, layout.preamble
    emg = choose_emg(names, channels, preamble.emg)
    if not emg:
        raise RecordingError(f"{path} has no EMG column", f"Name the columns with --channels. {FORMAT_HINT}")
    targets = [(name, place) for place, raw in enumerate(names) if (name := target_name(raw)) and place not in emg]
    used = [names[place].lower() for place in emg] + [name for name, _ in targets]
    if not preamble.names and (twice := next((name for name in used if used.count(name) > 1), None)):
        raise RecordingError(f"{path}: two columns are called {twice!r}", "Rename or delete one of them.")
    stated = {preamble.rates.get(names[place], preamble.rate) for place in emg}
    if len(stated) > 1:
        raise RecordingError(f"{path}: the channels differ in rate", "Choose some of one rate with --channels.")
    time = time_column(names, emg[0])
    columns = emg + [place for _, place in targets] + ([] if time is None else [time])
    clock = _find_clock(path, layout, columns, time, rate or stated.pop())

    def blocks() -> Iterator[Block]:
        count, last = 0, clock.start - 1 / clock.rate
        for lines, values in _read_rows(path, layout, columns):
            if clock.exact:
                times = values[:, -1] * clock.unit
                lost = _count_lost(path, lines, times, last, clock.rate)
            else:
                times, lost = (count + np.arange(len(values))) / clock.rate, {}
            count, last = count + len(values), times[-1]
            values[np.isinf(values)] = np.nan
            for first, end in pairwise(sorted({0, *lost, len(values)})):
                part = values[first:end]
                learnt = {name: part[:, place] for place, (name, _) in enumerate(targets, len(emg))}
                yield Block(times[first:end], part[:, : len(emg)], learnt, lost.get(first, 0))

    chosen = tuple(names[place] for place in emg)
    return RecordingFile(path, preamble.format, clock.rate, chosen, blocks, tuple(dict(targets)), clock.start)


def _first_lines(path: Path) -> list[str]:
    lines: list[str] = []
    with closing(read_batches(path)) as batches:
        for batch in batches:
            lines += batch.lines
            if len(lines) > 100:
                break
    return lines


def _find_clock(path: Path, layout: Layout, columns: list[int], time: int | None, rate: float | None) -> Clock:
    stamps: list[float] = []
    with closing(_read_rows(path, layout, columns, quiet=True)) as rows:
        for _, values in rows:
            stamps += values[:, -1].tolist()
            if len(stamps) >= _CLOCK_ROWS:
                break
    if not stamps:
        raise RecordingError(f"{path} is empty: it has no samples", "Record it again.")
    if time is None:
        clock = Clock(rate) if rate else None
    else:
        clock = read_clock(np.array(stamps[:_CLOCK_ROWS]), split_unit(layout.names[time])[1], rate)
    if clock is None:
        reason = "it has no time column" if time is None else f"its time does not advance from {stamps[0]:g}"
        raise RecordingError(f"{path} does not show its rate: {reason}", "Give the rate, as in --rate 200.")
    return clock


def _count_lost(path: Path, lines: list[int], times: Floats, last: float, rate: float) -> dict[int, int]:
    """For each row that follows a gap, the samples missing before it."""
    steps = np.diff(times, prepend=last)
    for row in np.flatnonzero(~((steps >= 0) & (steps < _LONGEST_GAP)))[:1]:
        before = times[row - 1] if row else last
        if not np.isfinite(times[row]):
            raise RecordingError(f"{path}:{lines[row]}: the time is missing", "Fill it in, or delete the line.")
        raise RecordingError(
            f"{path}:{lines[row]}: the time {times[row]:g} cannot follow {before:g}",
            "Mend the line, sort the rows by time, or split the file there.",
        )
    return {int(row): round(steps[row] * rate) - 1 for row in np.flatnonzero(steps * rate > GAP_STEPS)}


def _read_rows(path: Path, layout: Layout, columns: list[int], *, quiet: bool = False) -> Generator[Rows, None, None]:
    for batch in read_batches(path):
        skipped = max(layout.first_line - batch.first, 0)
        first, lines = batch.first + skipped, batch.lines[skipped:]
        cut = batch.cut
        try:
            rows = _clean_rows(first, lines, layout, columns) or _untidy_rows(path, first, lines, layout, columns)
        except RecordingError:
            if not batch.unfinished:
                raise
            cut = True
        else:
            if rows[0]:
                yield rows
        if cut and not quiet:
            _log.warning("%r is cut off at line %d. The samples before that line are used.", str(path), first)


def _clean_rows(first: int, lines: list[str], layout: Layout, columns: list[int]) -> Rows | None:
    """The quick way, or None where a row needs a closer look."""
    text = "\n".join(lines)
    if not text.strip() or text.count(layout.delimiter) != len(lines) * (layout.width - 1):
        return None
    if layout.width != len(layout.names):
        return None
    if layout.numbers.decimal == ",":
        if layout.delimiter == "," or "." in text:
            return None
        lines = text.replace(",", ".").split("\n")
    try:
        values = np.loadtxt(lines, delimiter=layout.delimiter, usecols=columns, comments=None, ndmin=2)
    except ValueError:
        return None
    return (list(range(first, first + len(lines))), values) if len(values) == len(lines) else None


def _untidy_rows(path: Path, first: int, lines: list[str], layout: Layout, columns: list[int]) -> Rows:
    numbers, rows = [], []
    needed = max(columns) + 1
    for number, line in enumerate(lines, first):
        cells = split_cells(line.rstrip("\x1a"), layout.delimiter)
        if not any(cells) or is_comment(line) or cells == layout.names:
            continue
        if len(cells) < needed or any(cells[len(layout.names) :]):
            raise RecordingError(
                f"{path}:{number}: {line[:40]!r} has {len(cells)} cells, but there are {len(layout.names)} columns",
                "Mend or delete the line. With decimal commas, separate the cells by semicolons or tabs.",
            )
        if any(cells[column] for column in columns):
            numbers.append(number)
            rows.append([_value(path, number, cells[column], column, layout) for column in columns])
    return numbers, np.array(rows)


def _value(path: Path, line: int, cell: str, column: int, layout: Layout) -> float:
    try:
        return _stamp(cell) if ":" in cell else layout.numbers.read(cell)
    except ValueError as error:
        raise RecordingError(
            f"{path}:{line}: in column {layout.names[column]!r}, {error}",
            "Write a plain number such as 1234.5, leave the cell empty, or choose other columns with --channels.",
        ) from error


def _stamp(cell: str) -> float:
    if match := _TIME_OF_DAY.fullmatch(cell):
        return int(match[1] or 0) * 3600 + int(match[2]) * 60 + float(match[3].replace(",", "."))
    try:
        moment = datetime.fromisoformat(cell)
    except ValueError:
        raise ValueError(f"{cell[:40]!r} is not a number or an ISO date") from None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
