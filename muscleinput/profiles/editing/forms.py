"""What a form does to a profile's text."""

from collections.abc import Mapping
from typing import Any, Literal

from muscleinput.common.document import Place, parse_document
from muscleinput.errors import ProfileError
from muscleinput.profiles.actions import ACTIONS, BASE_LAYER
from muscleinput.profiles.binding import TRIGGERS
from muscleinput.profiles.editing.splice import splice
from muscleinput.profiles.schema import Profile

Setting = Literal["name", "app", "title", "lock"]
SETTINGS: dict[Setting, Place] = {
    "name": ("name",),
    "app": ("match", "app"),
    "title": ("match", "title"),
    "lock": ("lock",),
}


def written_bindings(data: Any, layer: str) -> list[Any]:
    """A layer's entries in a document's data, as they were written."""
    for key in _place_of(layer):
        data = data.get(key) if isinstance(data, dict) else None
    return data if isinstance(data, list) else []


def set_binding(text: str, layer: str, index: int | None, fields: Mapping[str, Any] | None) -> str:
    """With no `index` it adds a binding, and with no `fields` it removes one. Keys that stay the same are untouched."""
    bindings = written_bindings(parse_document(text, "profile").data, layer)
    if index is None:
        return splice(text, (*_place_of(layer), len(bindings)), fields)
    if not 0 <= index < len(bindings) or not isinstance(old := bindings[index], dict):
        raise ProfileError("That binding is no longer there", "Open the profile again.")
    place = (*_place_of(layer), index)
    if fields is None:
        return splice(text, place, None)
    dropped = [key for key in old if key not in fields]
    for key, value in fields.items():
        # A new trigger or action takes the old one's line, with its comment.
        rivals = next((group for group in (TRIGGERS, ACTIONS) if key in group), ())
        before = next((other for other in dropped if other in rivals), None)
        text = splice(text, (*place, before or key), value, new_key=key if before else None)
    for key in dropped:
        text = splice(text, (*place, key), None)
    return text


def set_settings(text: str, settings: Mapping[Setting, Any]) -> str:
    """Any of SETTINGS. An empty value removes one."""
    for name, value in settings.items():
        text = splice(text, SETTINGS[name], value or None)
    return text


def new_profile(name: str, extends: str, match: Mapping[str, list[str]]) -> str:
    text = ""
    for key, value in (("name", name), ("extends", extends), ("match", dict(match))):
        text = splice(text, (key,), value or None)
    return text


def customised(key: str, shipped: Profile) -> str:
    """It extends its shipped namesake, so each change can be taken back. A name and a match are never inherited."""
    return new_profile(shipped.name, key, shipped.match.model_dump(mode="json", exclude_defaults=True))


def _place_of(layer: str) -> Place:
    return ("bindings",) if layer == BASE_LAYER else ("layers", layer)
