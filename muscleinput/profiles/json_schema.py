"""The JSON Schema that editors use to complete and check a profile."""

import json
from contextlib import suppress
from typing import Any

from muscleinput.profiles.actions import ACTIONS
from muscleinput.profiles.binding import TRIGGERS
from muscleinput.profiles.plugin_actions import plugin_kinds, plugin_schema
from muscleinput.profiles.schema import Profile


def schema_text() -> str:
    schema = _tidy(Profile.model_json_schema())
    binding, kinds = schema["$defs"]["Binding"], list(ACTIONS)
    for kind in plugin_kinds():
        with suppress(Exception):  # a broken plug-in is told of where a profile uses it
            added = _tidy(plugin_schema(kind).json_schema(ref_template=f"#/$defs/{kind}.{{model}}"))
            if kind not in binding["properties"]:
                schema["$defs"] |= {f"{kind}.{name}": part for name, part in added.get("$defs", {}).items()}
                binding["properties"][kind] = added["additionalProperties"]
                kinds.append(kind)
    binding["additionalProperties"] = False
    binding["allOf"] = [{"oneOf": [{"required": [key]} for key in keys]} for keys in (TRIGGERS, kinds)]
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "muscleinput profile"}
    return json.dumps(head | schema, indent=1)


def _tidy(part: Any, *, names: bool = False) -> Any:
    """Drop what pydantic adds for Python's sake. `names` says that the keys are a profile's, not the schema's."""
    if isinstance(part, list):
        return [_tidy(item) for item in part]
    if not isinstance(part, dict):
        return part
    if names:
        return {key: _tidy(value) for key, value in part.items()}
    tidy = {
        key: _tidy(value, names=key in ("properties", "$defs"))
        for key, value in part.items()
        if key != "title" and not (key == "default" and value is None)
    }
    if choices := [choice for choice in tidy.pop("anyOf", ()) if choice != {"type": "null"}]:
        return tidy | (choices[0] if len(choices) == 1 else {"anyOf": choices})
    if tidy.get("type") == "string" and not tidy.keys() & {"enum", "const"}:
        tidy["type"] = ["string", "number", "boolean"]  # an editor reads `keys: 1` as a number
    return tidy
