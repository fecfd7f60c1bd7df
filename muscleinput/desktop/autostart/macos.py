"""A LaunchAgent. launchd reads it at the next login: loading it now would start a second copy."""

import plistlib
from pathlib import Path
from typing import Any
from xml.parsers.expat import ExpatError

BUNDLE_ID = "org.muscleinput.app"


def entry_path() -> Path:
    return Path.home() / f"Library/LaunchAgents/{BUNDLE_ID}.plist"


def _read() -> dict[str, Any]:
    try:
        agent = plistlib.loads(entry_path().read_bytes())
    except (OSError, ValueError, ExpatError):
        return {}
    return agent if isinstance(agent, dict) else {}


def is_enabled() -> bool:
    agent = _read()
    return bool(agent.get("RunAtLoad")) and not agent.get("Disabled")


def starts(command: list[str]) -> bool:
    return _read().get("ProgramArguments") == command


def enable(command: list[str]) -> None:
    from muscleinput.common.files import atomic_write

    agent = {
        "Label": BUNDLE_ID,
        "ProgramArguments": command,
        "RunAtLoad": True,
        "LimitLoadToSessionType": "Aqua",
        "ProcessType": "Interactive",  # or launchd throttles it, and keys come late
        "AssociatedBundleIdentifiers": [BUNDLE_ID],  # Login Items then shows the app's name and icon
    }
    with atomic_write(entry_path(), binary=True) as file:
        plistlib.dump(agent, file)
    entry_path().chmod(0o644)  # launchd ignores an agent that others may write


def disable() -> None:
    entry_path().unlink(missing_ok=True)
