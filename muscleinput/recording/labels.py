"""Label files: `NAME.events.tsv` beside the recording."""

import logging
import math
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from muscleinput.common.names import canonical_name
from muscleinput.errors import RecordingError
from muscleinput.recording import limits
from muscleinput.recording.cells import DELIMITERS, MISSING, Numbers, is_comment, split_cells, split_unit
from muscleinput.recording.lines import read_batches
from muscleinput.recording.types import Label

_log = logging.getLogger(__name__)
_HEADINGS = {  # the first of each that is present counts
    "onset": ("onset", "onsettime", "start", "starttime", "begin", "time", "timestamp"),
    "duration": ("duration", "dur", "length"),
    "end": ("end", "endtime", "offset", "stop"),
    "name": ("trialtype", "label", "finger", "gesture", "name", "event", "class", "type", "description", "value"),
    "force": ("force",),
}
_HINT = "Give the columns onset and duration in seconds, and trial_type, separated by tabs."

Columns = dict[str, tuple[int, float]]  # each one's place, and the seconds in its unit


def labels_path(recording: Path) -> Path:
    return recording.with_name(f"{_stem(recording)}.events.tsv")


def _stem(recording: Path) -> str:
    return Path(re.sub(r"(?i)\.gz$", "", recording.name)).stem


def find_labels(recording: Path) -> Path | None:
    """The label file, under its proper name, BIDS's, or one that a spreadsheet or a slip gave it."""
    proper = labels_path(recording)
    if proper.exists():
        return proper
    stem = _stem(recording)
    stems = "|".join(map(re.escape, (stem, recording.name, re.sub(r"_(emg|eeg)$", "", stem))))
    pattern = re.compile(rf"({stems})([._ -]+(events?|labels?)(\.(tsv|csv|txt|gz|xlsx?))*|\.tsv)", re.IGNORECASE)
    try:
        near = sorted(path for path in recording.parent.iterdir() if pattern.fullmatch(path.name) and path != recording)
    except PermissionError:
        return None
    near = [path for path in near if path.is_file() and (path.stem != stem or _has_header(path))]
    if len(near) > 1:
        found = ", ".join(path.name for path in near)
        raise RecordingError(f"{recording} has several label files: {found}", f"Rename the right one {proper.name}.")
    if near:
        _log.warning("There is no %r, so the labels are taken from %r.", proper.name, near[0].name)
    return near[0] if near else None


def _has_header(path: Path) -> bool:
    return any(map(_header, next(read_batches(path)).lines[:50]))


def gestures(labels: Iterable[Label]) -> tuple[Label, ...]:
    """In order, under their usual names, without those that mark rest or nothing."""
    named = (replace(label, name=canonical_name(label.name)) for label in labels)
    return tuple(sorted(label for label in named if label.name not in MISSING and label.name != "rest"))


def read_labels(path: Path) -> tuple[Label, ...]:
    """Times are as the file gives them, in seconds."""
    lines, guessed = [], False
    for batch in read_batches(path, limits.LABEL_BYTES):
        guessed |= batch.guessed
        if batch.cut:
            raise RecordingError(f"{path}:{batch.first}: the file is cut off", "Copy it again from its source.")
        lines += [(number, line) for number, line in enumerate(batch.lines, batch.first) if line.strip("\t ,;\x1a")]
    if not lines:
        _log.warning("%r is empty, so there are no labels.", str(path))
        return ()
    found = next(((place, header) for place, (_, line) in enumerate(lines[:100]) if (header := _header(line))), None)
    if found is None:
        raise RecordingError(f"{path}:{lines[0][0]}: {lines[0][1][:60]!r} does not name onset and trial_type", _HINT)
    place, (delimiter, columns) = found
    heading = lines[place][1]
    width = len(split_cells(heading, delimiter))
    rows = {
        number: split_cells(line, delimiter)
        for number, line in lines[place + 1 :]
        if line != heading and not is_comment(line)
    }
    numeric = [column for role, (column, _) in columns.items() if role != "name"]
    numbers = Numbers.of((row[column] for row in rows.values() for column in numeric if column < len(row)), delimiter)
    labels = []
    for number, row in rows.items():
        try:
            if any(row[width:]) or (any(row) and len(row) <= columns["name"][0]):
                raise ValueError(f"{delimiter.join(row)[:60]!r} has {len(row)} cells, but there are {width} columns")
            if any(row):
                labels.append(_label(row + [""] * width, columns, numbers))
        except ValueError as error:
            raise RecordingError(f"{path}:{number}: {error}", f"{_HINT} Write numbers as in 1234.5.") from error
    names = (label.name for label in labels)
    if odd := next((name for name in names if "\ufffd" in name or (guessed and not name.isascii())), None):
        _log.warning("%r is not in UTF-8, so the name %r is a guess. If it is wrong, save as UTF-8.", str(path), odd)
    return gestures(labels)


def _header(line: str) -> tuple[str, Columns] | None:
    for delimiter in DELIMITERS:
        headings = [split_unit(cell) for cell in split_cells(line, delimiter)]
        places = {stem: (place, unit or 1.0) for place, (stem, unit) in enumerate(headings)}
        columns = {role: places[name] for role, names in _HEADINGS.items() for name in names[::-1] if name in places}
        if "onset" in columns and "name" in columns:
            return delimiter, columns
    return None


def _label(row: list[str], columns: Columns, numbers: Numbers) -> Label:
    values = {role: numbers.read(row[place]) * unit for role, (place, unit) in columns.items() if role != "name"}
    onset, force = values["onset"], values.get("force", math.nan)
    duration = values.get("duration", values.get("end", math.nan) - onset)
    name = row[columns["name"][0]].strip("\0\u200b\ufeff")
    if not math.isfinite(onset):
        raise ValueError(f"the onset {row[columns['onset'][0]]!r} is not a time")
    if duration < 0 or math.isinf(duration):
        raise ValueError(f"a label cannot last {duration:g} s")
    if force < 0 or force > 1:
        raise ValueError(f"the force {force:g} is not from 0 to 1")
    if not name:
        raise ValueError("the trial_type is empty; write n/a where there is no gesture")
    name = re.sub(r"^'(?=[-=+@])", "", name)  # `decode` guards such names from spreadsheets
    return Label(
        round(onset, 9), 0.0 if math.isnan(duration) else round(duration, 9), name, None if math.isnan(force) else force
    )
