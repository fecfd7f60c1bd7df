"""The actions that plug-in outputs add. Each is imported when a profile names it, so a broken one harms no other."""

from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError

from muscleinput.common import plugins
from muscleinput.common.unexpected import log_unexpected
from muscleinput.errors import MuscleInputError
from muscleinput.profiles.values import Mistake


def plugin_kinds() -> list[str]:
    """An output's action has the name of its entry point."""
    return plugins.registered("outputs", third_party=True)


@cache
def plugin_schema(kind: str) -> TypeAdapter[dict[str, Any]]:
    """Of `{kind: value}`, so that the place of a mistake begins at the action's key."""
    try:
        output = plugins.load("outputs", kind)
        if hasattr(output, "schema"):
            return TypeAdapter(dict[str, output.schema])  # type: ignore[name-defined]
    except Exception as error:
        log_unexpected(f"The plug-in {kind}", error)
        raise Mistake(f"The plug-in '{kind}' cannot be loaded ({error!r})", "Upgrade or reinstall it.", kind) from error
    raise Mistake(f"The plug-in '{kind}' adds no action", "Its output needs a 'schema'.", kind)


def read_plugin_action(kind: str, written: Any) -> Any:
    """The value as plain data, once the plug-in's schema has passed it."""
    schema = plugin_schema(kind)
    try:
        return schema.dump_python(schema.validate_python({kind: written}), mode="json", by_alias=True)[kind]
    except ValidationError:
        raise
    except MuscleInputError as error:
        raise Mistake(error.cause, error.remedy, kind) from error
    except Exception as error:
        log_unexpected(f"The plug-in {kind}", error)
        raise Mistake(f"The plug-in '{kind}' failed on this value ({error!r})", "Tell its author.", kind) from error
