"""The messages that make a finger or gesture a device trigger in Home Assistant."""

import json
import re

STATUS_TOPIC = "homeassistant/status"
_TRIGGER_TYPES = {"press": "button_short_press", "release": "button_short_release"}


def event_topic(base: str, name: str) -> str:
    return f"{base}/event/{_slug(name)}"


def announcements(base: str, name: str) -> dict[str, str]:
    """Payloads by topic. Each base topic is a device of its own."""
    node = f"muscleinput_{_slug(base)}"
    return {
        f"homeassistant/device_automation/{node}/{_slug(name)}_{payload}/config": json.dumps(
            {
                "automation_type": "trigger",
                "topic": event_topic(base, name),
                "payload": payload,
                "type": trigger_type,
                "subtype": name,
                "device": {"identifiers": [node], "name": base, "model": "muscleinput"},
            }
        )
        for payload, trigger_type in _TRIGGER_TYPES.items()
    }


def _slug(text: str) -> str:
    """Discovery allows few characters in a topic. The rest are spelled in hex, so that two names stay two."""
    return re.sub(r"[^A-Za-z0-9_-]", lambda found: "_" if found[0] in " /" else f"{ord(found[0]):x}", text)
