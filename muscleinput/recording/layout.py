"""Where a text recording's table begins, what its columns are, and what a vendor's program wrote above it."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

from muscleinput.errors import RecordingError
from muscleinput.recording.cells import DELIMITERS, MISSING, Numbers, is_comment, is_number, split_cells
from muscleinput.recording.columns import choose_emg, is_time

FORMAT_HINT = "A recording is CSV with the columns time, emg1, emg2 and so on, or EDF, BDF, XDF or .mat."
_NUMBER = r"(\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)"


@dataclass(frozen=True)
class Preamble:
    format: str = "CSV"
    rate: float | None = None
    names: list[str] = field(default_factory=list)
    emg: list[int] = field(default_factory=list)
    rates: dict[str, float] = field(default_factory=dict)  # where each signal has its own


@dataclass(frozen=True)
class Layout:
    first_line: int  # of the samples, from 1
    delimiter: str
    numbers: Numbers
    names: list[str]
    width: int  # cells in the first row
    preamble: Preamble


def find_layout(path: Path, lines: list[str]) -> Layout:
    """Work it out from the file's first lines."""
    if not any(line.strip() for line in lines):
        raise RecordingError(f"{path} is empty: it has no samples", "Record it again.")
    filled = [line for line in lines[:400] if re.search(r"\d", line) and not is_comment(line)]
    delimiter = max(DELIMITERS, key=lambda mark: _rows_split_by(mark, filled[-20:]))
    rows = [[] if is_comment(line) else split_cells(line, delimiter) for line in lines[:600]]
    first = next((place for place in range(len(rows)) if _starts_table(rows, place)), None)
    if first is None:
        raise RecordingError(f"{path} has no samples: it is empty, or not a recording", FORMAT_HINT)
    width = len(rows[first])
    preamble = _read_preamble(path, lines[:first], width)
    names = preamble.names or _header(lines[:first], delimiter, rows[first]) or _unnamed(rows[first:], delimiter)
    numbers = Numbers.of((cell for row in rows[first : first + 100] for cell in row[:40]), delimiter)
    return Layout(first + 1, delimiter, numbers, names, width, preamble)


def _rows_split_by(delimiter: str, lines: list[str]) -> bool:
    rows = [split_cells(line, delimiter) for line in lines]
    return sum(len(row) > 1 and _is_data(row) for row in rows) > len(rows) / 3


def _is_data(row: list[str]) -> bool:
    filled = [cell for cell in row if cell.lower() not in MISSING]
    return bool(filled) and sum(map(is_number, filled)) >= len(filled) / 2


def _starts_table(rows: list[list[str]], place: int) -> bool:
    """A title such as `Subject,12` looks like data too, but a header follows it."""
    if not _is_data(rows[place]):
        return False
    if not is_number(rows[place][0]) and sum(map(is_number, rows[place])) == 1:
        return all(_is_data(row) for row in rows[place : place + 20] if any(row)) and not rows[place][0].isalpha()
    following = next((row for row in rows[place + 1 :] if any(row)), None)
    return following is None or any(map(is_number, following))


def _header(above: list[str], delimiter: str, row: list[str]) -> list[str]:
    """The nearest line that names the columns; a line of units may lie between."""
    found = [split_cells(line.lstrip("#% "), delimiter) for line in reversed(above)]
    found = [names for names in found if sum(map(bool, names)) >= min(2, len(row))]
    named = (names for names in found[:3] if any(re.search("emg|time|ch", name.lower()) for name in names))
    fitting = (names for names in found[:1] if len(names) == len(row) and choose_emg(names, None))
    return next(named, None) or next(fitting, [])


def _unnamed(rows: list[list[str]], delimiter: str) -> list[str]:
    """With no header, a first column that only ever rises is the time."""
    numbers = Numbers.of((row[0] for row in rows if row), delimiter)
    try:
        first = [numbers.read(row[0]) for row in rows if any(row)]
    except ValueError:
        first = []
    timed = len(rows[0]) > 1 and len(set(first)) > 2 and first == sorted(first)
    counts = timed and first[0] in (0, 1) and first[-1] - first[0] == len(first) - 1
    lead = ["index" if counts else "time"] if timed else []
    return lead + [f"emg{number + 1}" for number in range(len(rows[0]) - len(lead))]


def time_column(names: list[str], first_emg: int) -> int | None:
    """Delsys gives each signal its own X[s], just before it."""
    places = [place for place, name in enumerate(names) if is_time(name)]
    if first_emg - 1 in places and names.count(names[first_emg - 1]) > 1:
        return first_emg - 1
    return min(places, key=lambda place: names[place].lower() != "time", default=None)


def _read_preamble(path: Path, lines: list[str], width: int) -> Preamble:
    text = "\n".join(lines)
    if "OpenSignals" in text:
        return _opensignals(path, text)
    if rates := re.findall(rf"Label: (.*) Sampling frequency: {_NUMBER}", text):
        return Preamble("Delsys", rates={name: round(_number(rate), 2) for name, rate in rates})
    stated = re.search(rf"sampl(?:e|ing)[ _]?(?:rate|frequency)[^\w\n]*(?:Hz\W*)?{_NUMBER} *(k?)", text, re.IGNORECASE)
    rate = _number(stated[1]) * (1000 if stated[2] else 1) if stated else None
    if "%OpenBCI" not in text:
        return Preamble(rate=rate)
    if "EXG Channel" in text:  # from version 5 on, the columns have names
        return Preamble("OpenBCI", rate)
    count = re.search(r"Number of channels = (\d{1,3})", text)
    names = ["index", *(f"emg{number + 1}" for number in range(int(count[1]) if count else 8))]
    return Preamble("OpenBCI", rate, names + [""] * (width - len(names)))


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _opensignals(path: Path, text: str) -> Preamble:
    names: list[str] = []
    sensors: dict[int, str] = {}
    try:
        devices = json.JSONDecoder().raw_decode(text[text.index("{") :])[0]
        ordered = sorted(devices.values(), key=lambda device: device.get("position", 0))
        for device in ordered:
            for label, sensor in zip(device["label"], device["sensor"], strict=True):
                sensors[len(names) + device["column"].index(label)] = str(sensor)
            names += map(str, device["column"])
        rate = float(ordered[0]["sampling rate"])
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise RecordingError(f"{path}: the OpenSignals header is damaged", "Export it again.") from error
    emg = [place for place, sensor in sensors.items() if "EMG" in sensor.upper()]
    return Preamble("OpenSignals", rate, names, emg or list(sensors))
