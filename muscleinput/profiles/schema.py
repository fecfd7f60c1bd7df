"""What a profile may say."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from muscleinput.profiles.curves import CURVES, scale
from muscleinput.profiles.values import (
    Button,
    Gesture,
    MidiChannel,
    MidiVelocity,
    Mistake,
    Note,
    Section,
    Shortcut,
    Text,
    one_of,
)

TRIGGERS = ("tap", "press")
ACTIONS = ("keys", "click", "note")


def _pair(value: Any) -> Any:
    if not isinstance(value, list) or len(value) != 2:
        raise Mistake("'range' takes two numbers", "Write the softest and the hardest, such as [30, 127].")
    return value


class Velocity(Section):
    from_: Annotated[str, one_of("source of velocity", ("force",))] = Field(default="force", alias="from")
    curve: Annotated[str, one_of("curve", CURVES)] = "linear"
    range: Annotated[tuple[MidiVelocity, MidiVelocity], BeforeValidator(_pair)] = (1, 127)

    def at(self, force: float) -> int:
        return round(scale(force, self.curve, *self.range))


def _velocity_shorthand(value: Any) -> Any:
    """`velocity: force` is the default curve, and `velocity: 90` a range with no width."""
    if isinstance(value, list):
        raise Mistake("'velocity' is a list", "Write a number, or a range such as {from: force, range: [30, 127]}.")
    if isinstance(value, dict):
        return value
    return {"from": value} if str(value).isalpha() else {"range": [value, value]}


class Binding(Section):
    """One trigger and one action."""

    tap: Gesture | None = None
    press: Gesture | None = None
    keys: Shortcut | None = None
    click: Button | None = None
    note: Note | None = None
    velocity: Annotated[Velocity, BeforeValidator(_velocity_shorthand)] = Field(default_factory=Velocity)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        for role, keys in (("trigger", TRIGGERS), ("action", ACTIONS)):
            given = self._given(keys)
            if not given:
                raise Mistake(f"This binding has no {role}", f"Add one of: {', '.join(keys)}.")
            if len(given) > 1:
                raise Mistake(
                    f"This binding has both '{given[0]}' and '{given[1]}'",
                    f"Give each {role} a binding of its own, starting with '- '.",
                    given[1],
                )
        if "velocity" in self.model_fields_set and self.note is None:
            raise Mistake("'velocity' belongs to a note", "Remove it, or use 'note'.", "velocity")
        return self

    def _given(self, keys: Sequence[str]) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    @property
    def trigger(self) -> str:
        return self._given(TRIGGERS)[0]

    @property
    def name(self) -> str:
        """The finger or gesture."""
        return getattr(self, self.trigger)

    @property
    def kind(self) -> str:
        return self._given(ACTIONS)[0]

    @property
    def value(self) -> Any:
        return getattr(self, self.kind)


def _binding_list(value: Any) -> Any:
    if value != "" and not isinstance(value, list):
        raise Mistake("'bindings' is not a list", "Start each binding with '- ', as in '- tap: index'.")
    return value or []


class Midi(Section):
    port: Text | None = None
    channel: MidiChannel = 1


class Profile(Section):
    name: Text = ""
    midi: Midi = Field(default_factory=Midi)
    bindings: Annotated[tuple[Binding, ...], BeforeValidator(_binding_list)] = ()

    @property
    def kinds(self) -> set[str]:
        """The kinds of action that it uses, and so the outputs that it needs."""
        return {binding.kind for binding in self.bindings}

    @property
    def names(self) -> list[str]:
        """The fingers and gestures that it uses, in order."""
        return list(dict.fromkeys(binding.name for binding in self.bindings))
