"""The kinds of value in a profile, each read from the text that the user wrote."""

from collections.abc import Callable, Collection
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationInfo, model_validator

from muscleinput.desktop.keys import BUTTONS, parse_shortcut
from muscleinput.errors import MuscleInputError, did_you_mean
from muscleinput.names import FINGERS, canonical_name
from muscleinput.outputs.notes import note_number

MAX_TEXT = 200


class Mistake(ValueError):
    """Raised inside pydantic, which adds the place. `key` narrows that to one key of a section."""

    def __init__(self, cause: str, remedy: str, key: str | None = None) -> None:
        super().__init__(cause)
        self.cause, self.remedy, self.key = cause, remedy, key


class Section(BaseModel):
    """A group of keys, none of them unknown."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _has_known_keys(cls, data: Any) -> Any:
        known = [field.alias or name for name, field in cls.model_fields.items()]
        if data == "":
            return {}
        if not isinstance(data, dict):
            found = "a list" if isinstance(data, list) else f"'{str(data)[:40]}'"
            raise Mistake(
                f"Found {found} where 'key: value' lines belong",
                f"Put a space after each colon. The keys here are: {', '.join(known)}.",
            )
        for key in data:
            if key not in known:
                raise Mistake(f"Unknown key '{key[:40]}'", did_you_mean(key[:40], known), key)
        return data


def scalar(read: Callable[[str], Any], example: str) -> BeforeValidator:
    """A validator that hands one piece of text to `read`, which may raise Mistake or any of the project's errors."""

    def validate(value: Any, info: ValidationInfo) -> Any:
        key = (info.field_name or "").rstrip("_")
        if isinstance(value, list | dict):
            raise Mistake(f"'{key}' takes a single value", f"Write one, such as {example}.")
        text = str(value)
        if not text:
            raise Mistake(f"'{key}' has no value", f"Write one, such as {example}. Put a symbol such as '#' in quotes.")
        if len(text) > MAX_TEXT:
            raise Mistake(f"'{key}' is over {MAX_TEXT} characters long", "Shorten it.")
        try:
            return read(text)
        except MuscleInputError as error:
            raise Mistake(error.cause, error.remedy) from error

    return BeforeValidator(validate)


def whole_number(what: str, low: int, high: int) -> BeforeValidator:
    def read(text: str) -> int:
        if not (text.isdecimal() and low <= int(text) <= high):
            raise Mistake(f"'{text}' is not a {what}", f"Use a whole number from {low} to {high}.")
        return int(text)

    return scalar(read, str(high))


def one_of(what: str, choices: Collection[str]) -> BeforeValidator:
    def read(text: str) -> str:
        if text.lower() not in choices:
            raise Mistake(f"'{text}' is not a {what}", did_you_mean(text, choices))
        return text.lower()

    return scalar(read, next(iter(choices)))


def _gesture(text: str, info: ValidationInfo) -> str:
    """Any name may be a user's gesture, but one slip from a finger's is a typo unless the model knows it."""
    name = canonical_name(text)
    if name not in FINGERS and name not in (info.context or {}).get("gestures", ()) and name.isalpha():
        for finger in FINGERS:
            if _one_slip_apart(name, finger):
                raise Mistake(f"'{text}' is not a finger", f"Did you mean '{finger}'?")
    return name


def _one_slip_apart(a: str, b: str) -> bool:
    """Whether one letter was added, dropped, changed or swapped with the next."""
    while a and b and a[0] == b[0]:
        a, b = a[1:], b[1:]
    return a[1:] == b or a == b[1:] or a[1:] == b[1:] or a[1::-1] + a[2:] == b


def _note(text: str) -> str:
    note_number(text)
    return "".join(text.split()).capitalize()


Text = Annotated[str, scalar(str, "a name")]
Gesture = Annotated[str, BeforeValidator(_gesture), scalar(str, "index")]  # before-validators run last to first
Shortcut = Annotated[str, scalar(lambda text: "+".join(parse_shortcut(text)), "ctrl+tab")]
Button = Annotated[str, one_of("mouse button", BUTTONS)]
Note = Annotated[str, scalar(_note, "C4")]
MidiChannel = Annotated[int, whole_number("MIDI channel", 1, 16)]
MidiVelocity = Annotated[int, whole_number("velocity", 1, 127)]
