"""The kinds of value in an action for a smart device."""

import json
import re
from typing import Annotated, Any

from pydantic import BeforeValidator

from muscleinput.errors import did_you_mean
from muscleinput.profiles.addresses import host_and_port, origin
from muscleinput.profiles.values import Mistake, scalar

MAX_LONG_TEXT = 4000
COLOURS = {
    "red": "#ff0000",
    "orange": "#ff8000",
    "yellow": "#ffff00",
    "green": "#00ff00",
    "cyan": "#00ffff",
    "blue": "#0000ff",
    "purple": "#8000ff",
    "pink": "#ff60b0",
    "white": "#ffffff",
}
_RESERVED_HEADERS = ("host", "content-length", "transfer-encoding")  # `host` could steer a secret to another site


def matching(what: str, pattern: str, example: str) -> BeforeValidator:
    def read(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise Mistake(f"'{text}' is not {what}", f"Write one such as {example}.")
        return text

    return scalar(read, example)


def listed(value: Any) -> Any:
    if isinstance(value, dict):
        raise Mistake("Found 'key: value' lines where a list belongs", "Write it as [a, b].")
    return value if isinstance(value, list) else [value]


def _long_text(value: Any) -> str:
    if isinstance(value, list | dict):
        raise Mistake("This takes text", "Put it in 'single quotes' if it starts with { or [.")
    text = str(value)
    if len(text) > MAX_LONG_TEXT or re.search("[\0\ud800-\udfff]", text):
        raise Mistake(f"This is not plain text of at most {MAX_LONG_TEXT} characters", "Shorten or retype it.")
    return text


def _typed(value: Any) -> Any:
    """Text that JSON would read as a number, true or false becomes that."""
    if isinstance(value, dict):
        return {key: _typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_typed(item) for item in value]
    text = _long_text(value)
    return json.loads(text) if re.fullmatch(r"true|false|-?(0|[1-9][0-9]{0,17})(\.[0-9]+)?", text) else text


def _group(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise Mistake("This takes 'key: value' lines", "Write it as {key: value}.")
    return value


def _headers(value: Any) -> dict[str, str]:
    headers = {key.replace("_", "-"): _long_text(text) for key, text in _group(value).items()}
    for name, text in headers.items():
        if name in _RESERVED_HEADERS or not re.fullmatch("[a-z0-9-]+", name) or not re.fullmatch("[ -~]*", text):
            raise Mistake(f"The header '{name[:40]}' cannot be sent", "Remove it, or keep it to one line of ASCII.")
    return headers


def _colour(text: str) -> str:
    if found := re.fullmatch("#?([0-9a-f]{6})", COLOURS.get(text.lower(), text.lower())):
        return f"#{found[1]}"
    raise Mistake(f"'{text}' is not a colour", f"{did_you_mean(text, COLOURS)} Or write one as '#ff8800'.")


def _brightness(text: str) -> int | str:
    if text.lower() == "level":
        return "level"
    if (number := text.rstrip("% ")).isdecimal() and int(number) <= 100:
        return int(number)
    raise Mistake(f"'{text}' is not a brightness", "Use 0 to 100, or 'level' for the binding's level.")


def _url(text: str) -> str:
    origin(text)
    if "@" in text.split("/")[2]:
        raise Mistake("The address holds a user name", "Keep credentials in a secret.")
    return text


def _port(text: str) -> str:
    host_and_port(text)
    return text


LongText = Annotated[str, BeforeValidator(_long_text)]
Data = Annotated[dict[str, Any], BeforeValidator(lambda value: _typed(_group(value)))]
OscArgument = Annotated[bool | int | float | str, BeforeValidator(lambda value: _typed(_long_text(value)))]
Headers = Annotated[dict[str, str], BeforeValidator(_headers)]
Colour = Annotated[str, scalar(_colour, "red")]
Brightness = Annotated[int | str, scalar(_brightness, "50")]
Url = Annotated[str, scalar(_url, "http://192.168.1.20/toggle")]
Port = Annotated[str, scalar(_port, "9000")]
Topic = Annotated[str, matching("a topic to publish to", r"[^\0-\x1f+#\ud800-\udfff]+", "home/desk/lamp")]
Entity = Annotated[str, matching("an entity id", r"[a-z0-9_]+\.[a-z0-9_]+", "light.desk")]
