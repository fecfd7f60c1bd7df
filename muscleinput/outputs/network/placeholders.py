"""`{level}`, `{percent}`, `{force}` and `{name}` in what an action sends. Other braces, as in JSON, are left alone."""

import re
from collections.abc import Callable
from typing import Any

from muscleinput.actions import Action

_PLACEHOLDER = re.compile(r"\{(level|percent|force|name)\}")


def level_or_force(action: Action) -> float:
    """The binding's level or, where it gives none, the force."""
    return float(action.options.get("level", action.options.get("force", 1.0)))


def uses_level(value: Any) -> bool:
    return any(name in ("level", "percent") for name in _PLACEHOLDER.findall(repr(value)))


def fill_text(text: str, action: Action, escape: Callable[[str], str] = str) -> str:
    return _PLACEHOLDER.sub(lambda found: escape(str(_meaning(found[1], action))), text)


def fill(value: Any, action: Action) -> Any:
    """Fill in nested data. A placeholder that stands alone becomes a number."""
    if isinstance(value, dict):
        return {key: fill(item, action) for key, item in value.items()}
    if isinstance(value, list):
        return [fill(item, action) for item in value]
    if not isinstance(value, str):
        return value
    alone = _PLACEHOLDER.fullmatch(value)
    return _meaning(alone[1], action) if alone else fill_text(value, action)


def _meaning(name: str, action: Action) -> float | str:
    level, force = level_or_force(action), float(action.options.get("force", 0.0))
    meanings: dict[str, float | str] = {
        "level": round(level, 3),
        "percent": round(level * 100),
        "force": round(force, 3),
        "name": action.name,
    }
    return meanings[name]
