"""What `train --poses` takes: names of built-in poses, and YAML files of angles."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from muscleinput.common.document import Document, key_spelling, read_document
from muscleinput.common.names import FINGERS, canonical_name
from muscleinput.errors import MuscleInputError, did_you_mean
from muscleinput.hand.poses import POSES
from muscleinput.hand.skeleton import JOINTS, complete

Angles = dict[str, float]

_EXAMPLE = "Write each like `claw: {index_pip: 80, thumb: 0.5}`."


def read_poses(arguments: Iterable[str]) -> dict[str, Angles]:
    """Each argument is a file, or names with commas between."""
    poses: dict[str, Angles] = {}
    for argument in arguments:
        path = Path(argument)
        if path.suffix or path.is_file():
            poses |= _read_file(path)
        else:
            poses |= {name: _built_in(name, "--poses") for name in map(key_spelling, argument.split(","))}
    return poses


def _built_in(name: str, where: str) -> Angles:
    if name not in POSES:
        raise MuscleInputError(f"{where}: There is no built-in pose '{name}'", did_you_mean(name, POSES))
    return POSES[name]


def _read_file(path: Path) -> dict[str, Angles]:
    document = read_document(path)
    if not isinstance(document.data, dict) or not document.data:
        raise MuscleInputError(f"{document.where(())}: This is not a group of poses", _EXAMPLE)
    return {canonical_name(name): _angles(document, name, given) for name, given in document.data.items()}


def _angles(document: Document, name: str, given: Any) -> Angles:
    if isinstance(given, str):
        return _built_in(key_spelling(given) or name, document.where((name,)))
    if not isinstance(given, dict):
        raise MuscleInputError(f"{document.where((name,))}: The pose '{name}' is a list", _EXAMPLE)
    targets = {}
    for key, text in given.items():
        where, part = document.where((name, key)), canonical_name(key.removeprefix("angle_").removeprefix("curl_"))
        if part not in JOINTS and part not in FINGERS:
            raise MuscleInputError(f"{where}: '{key}' is no joint or finger", did_you_mean(part, [*JOINTS, *FINGERS]))
        low, high = JOINTS.get(part, (0.0, 1.0))
        if not low <= (value := _number(text)) <= high:
            meaning = "degrees" if part in JOINTS else "a curl"
            raise MuscleInputError(f"{where}: '{key}' cannot be {text}", f"Give {meaning} from {low:g} to {high:g}.")
        targets[part if part in JOINTS else f"curl_{part}"] = value
    return complete(targets)


def _number(text: Any) -> float:
    try:
        return float(text)
    except (TypeError, ValueError):
        return math.nan
