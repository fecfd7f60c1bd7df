"""What a profile may ask of smart devices, other programs and streams."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, SerializerFunctionWrapHandler, model_serializer, model_validator

from muscleinput.profiles.device_values import (
    Brightness,
    Colour,
    Data,
    Entity,
    Headers,
    LongText,
    OscArgument,
    Port,
    Topic,
    Url,
    listed,
    matching,
)
from muscleinput.profiles.values import Mistake, Section, Text, one_of, whole_number

_LIGHT_CHANGES = ("power", "color", "kelvin", "brightness", "dim")


class _Device(Section):
    """Dumps only what was given, which keeps dry-run lines short."""

    @model_serializer(mode="wrap")
    def _without_blanks(self, dump: SerializerFunctionWrapHandler) -> Any:
        return {key: value for key, value in dump(self).items() if value is not None}

    def _need(self, *keys: str) -> None:
        if all(getattr(self, key) is None for key in keys):
            raise Mistake("This action is incomplete", f"Add {' or '.join(map(repr, keys))}.")

    def _refuse_together(self, key: str, *others: str) -> None:
        for other in others:
            if getattr(self, key) is not None and getattr(self, other) is not None:
                raise Mistake(f"'{key}' does not go with '{other}'", "Remove one of them.", other)


class _Light(_Device):
    power: Annotated[str, one_of("power state", ("on", "off", "toggle"))] | None = None
    color: Colour | None = None
    kelvin: Annotated[int, whole_number("colour temperature", 1500, 9000)] | None = None
    brightness: Brightness | None = None
    dim: Annotated[str, one_of("way to dim", ("up", "down"))] | None = None

    @model_validator(mode="after")
    def _changes_agree(self) -> Self:
        self._refuse_together("dim", "power", "color", "kelvin", "brightness")
        self._refuse_together("color", "kelvin")
        return self


class Lifx(_Light):
    light: Text | None = None  # label, serial or address; without it, the network's only bulb

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self._need(*_LIGHT_CHANGES)
        return self


class Hue(_Light):
    light: Text | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self._need("light")
        self._need(*_LIGHT_CHANGES)
        return self


class HomeAssistant(_Light):
    light: Annotated[str, matching("a light's entity id", r"light\.[a-z0-9_]+", "light.desk")] | None = None
    service: Annotated[str, matching("a service", r"[a-z0-9_]+\.[a-z0-9_]+", "scene.turn_on")] | None = None
    entity: Entity | None = None
    data: Data | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self._need("service", "light")
        self._refuse_together("service", "light", *_LIGHT_CHANGES)
        self._refuse_together("light", "entity", "data")
        if self.light:
            self._need(*_LIGHT_CHANGES)
        return self


class Mqtt(_Device):
    topic: Topic | None = None
    payload: LongText | None = None
    retain: bool | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self._need("topic")
        return self


class Http(_Device):
    url: Url | None = None
    method: Annotated[str, one_of("method", ("get", "post", "put", "patch", "delete"))] | None = None
    body: LongText | None = None
    headers: Headers | None = None
    secret: Annotated[str, matching("a secret's name", "[a-z0-9_-]{1,40}", "doorbell")] | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self._need("url", "secret")
        return self


class Osc(_Device):
    to: Port | None = None
    address: Annotated[str, matching("an OSC address", "/[!-~]*", "/volume")] | None = None
    args: Annotated[list[OscArgument], BeforeValidator(listed)] | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self._need("to")
        self._need("address")
        return self


def _request(value: Any) -> Any:
    return {"url": value} if isinstance(value, str) else value


def _arguments(value: Any) -> Any:
    if not isinstance(value, list) or not value or not value[0]:
        raise Mistake("'run' takes a list: the program, then each argument", "Write it as [notify-send, Hello].")
    return value


class Streams(_Device):
    """Where every event, force and learnt value goes, whatever the bindings."""

    osc: Port | None = None
    lsl: Text | None = None  # the stream's name
    mqtt: Topic | None = None  # the topic that the others go under

    @property
    def kinds(self) -> set[str]:
        return set(self.model_dump())


DEVICE_ACTIONS: dict[str, Any] = {
    "lifx": Lifx,
    "hue": Hue,
    "home_assistant": HomeAssistant,
    "mqtt": Mqtt,
    "http": Annotated[Http, BeforeValidator(_request, json_schema_input_type=Http | str)],
    "osc": Osc,
    "run": Annotated[list[LongText], BeforeValidator(_arguments)],
}
