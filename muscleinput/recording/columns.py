"""What a column or signal holds, going by its name."""

import re
from collections.abc import Sequence

from muscleinput.common.names import canonical_name
from muscleinput.recording.cells import split_unit, words
from muscleinput.recording.channels import select_channels

_TIME = re.compile(r"t|ts|zeit|temps|tiempo|elapsed|date|(elapsed|unix|lsl|device|sample|date|rel)?(time)?(stamps?)?")
_NUMBERED = re.compile(r"(s?emg|exg|ch|chan|channel|electrode|sensor|c|e)+(\d{1,9})([umµμ]?v)?")
_NOT_EMG = re.compile(
    r"(acc|accel\w*|gyro?\w*|mag|imu|quat\w*|ppg|ecg|ekg|eog|roll|pitch|yaw|battery|status|trigger|markers?|events?"
    r"|labels?|class|gesture|stimulus|index|idx|id|samples?|counter|seq|frame|unnamed|annotations)[xyzw]?\d*"
)


def is_time(name: str) -> bool:
    stem, unit = split_unit(name)
    return bool(_TIME.fullmatch(stem) and (stem or unit)) or (stem == "x" and unit is not None)


def target_name(name: str) -> str | None:
    """The project's spelling of a target: `Force Pinky (N)` gives `force_little`."""
    name = re.sub(r"\s*[(\[].*", "", name).strip()
    kind, *rest = re.split(r"[\s_-]+", name, maxsplit=1)
    if kind.lower() == "force":
        return f"force_{canonical_name(rest[0])}" if rest else "force"
    if kind.lower() in ("angle", "pos") and rest:
        return "_".join([kind, *rest[0].split()]).lower()
    return None


def choose_emg(names: Sequence[str], channels: str | None, likely: Sequence[int] = ()) -> list[int]:
    """Places of the EMG among `names`. `--channels` counts the likely ones first, then the others."""
    chosen = list(likely) or _likely_emg(names)
    if channels is None:
        return chosen
    order = chosen + [place for place, name in enumerate(names) if place not in chosen and not is_time(name)]
    return [order[place] for place in select_channels(channels, [names[place] for place in order])]


def _likely_emg(names: Sequence[str]) -> list[int]:
    keys = {
        place: "".join(words(name))
        for place, name in enumerate(names)
        if name and not is_time(name) and not target_name(name)
    }
    signals = [place for place in keys if not any(map(_NOT_EMG.fullmatch, words(names[place])))]
    numbered = {place: match for place, key in keys.items() if (match := _NUMBERED.fullmatch(key))}
    called_emg = [place for place in signals if "emg" in keys[place]]
    chosen = [place for place in called_emg if place in numbered] or called_emg or list(numbered) or signals
    if all(place in numbered for place in chosen):
        chosen.sort(key=lambda place: int(numbered[place][2]))
    return chosen
