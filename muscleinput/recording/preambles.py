"""What vendors' programs write above the samples."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

from muscleinput.errors import RecordingError

_NUMBER = r"(\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)"


@dataclass(frozen=True)
class Preamble:
    format: str = "CSV"
    rate: float | None = None
    names: list[str] = field(default_factory=list)
    emg: list[int] = field(default_factory=list)
    rates: dict[str, float] = field(default_factory=dict)  # where each signal has its own


def read_preamble(path: Path, lines: list[str], width: int) -> Preamble:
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
