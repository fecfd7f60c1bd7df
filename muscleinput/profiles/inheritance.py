"""What a profile takes from the one that it extends."""

from typing import Any

from muscleinput.profiles.binding import overlay
from muscleinput.profiles.schema import Profile
from muscleinput.profiles.values import Section


def inherit(parent: Profile, child: Profile) -> Profile:
    """Everything that the child does not say is the parent's, but for its name and `match`."""
    layers = {name: overlay(parent.layers.get(name, ()), own) for name, own in child.layers.items()}
    merged = _said(child) | {
        "name": child.name,
        "match": child.match,
        "bindings": overlay(parent.bindings, child.bindings),
        "layers": parent.layers | layers,
        "midi": parent.midi.model_copy(update=_said(child.midi)),
        "stream": parent.stream.model_copy(update=_said(child.stream)),
    }
    if parent.lock.enabled and child.lock.enabled:
        merged["lock"] = parent.lock.model_copy(update=_said(child.lock))
    return parent.model_copy(update=merged).read_from(*child.files, *parent.files)


def _said(section: Section) -> dict[str, Any]:
    return {key: getattr(section, key) for key in section.model_fields_set}
