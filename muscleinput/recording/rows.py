"""The numbers in a text recording's rows."""

import logging
import re
from collections.abc import Generator
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from muscleinput.common.arrays import Floats
from muscleinput.errors import RecordingError
from muscleinput.recording.cells import is_comment, split_cells
from muscleinput.recording.layout import Layout
from muscleinput.recording.lines import read_batches

_log = logging.getLogger(__name__)
_TIME_OF_DAY = re.compile(r"(?:(\d+):)?(\d\d?):(\d\d(?:[.,]\d+)?)")

Rows = tuple[list[int], Floats]  # line numbers, and (rows, columns)


def read_rows(path: Path, layout: Layout, columns: list[int], *, quiet: bool = False) -> Generator[Rows, None, None]:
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
