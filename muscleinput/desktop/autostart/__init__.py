"""Start at login. The installer imports this package before anything is installed: standard library only."""

import json
import sys
from importlib import import_module
from pathlib import Path
from typing import Protocol, cast

from muscleinput.errors import MuscleInputError

LAUNCHER_NOTE = "muscleinput-launcher.json"  # in an environment that the installer made: the launcher's command
WINDOWED = "muscleinputw.exe"  # in the Windows bundle: the twin with no console


class LoginEntry(Protocol):
    """What the module for each system has."""

    def is_enabled(self) -> bool: ...
    def starts(self, command: list[str]) -> bool: ...
    def enable(self, command: list[str]) -> None: ...
    def disable(self) -> None: ...


def login_entry() -> LoginEntry:
    system = {"win32": "windows", "darwin": "macos"}.get(sys.platform, "xdg")
    return cast(LoginEntry, import_module(f"{__name__}.{system}"))


def launch_command() -> list[str]:
    """What starts this copy of the app, with no console."""
    program = Path(sys.executable)  # not resolved: a venv's Python is a link to one without our packages
    if getattr(sys, "frozen", False):
        return [_windowed(program, WINDOWED)]
    try:
        return json.loads(Path(sys.prefix, LAUNCHER_NOTE).read_bytes())
    except (OSError, ValueError):
        return [_windowed(program, "pythonw.exe"), "-P", "-m", "muscleinput"]


def _windowed(program: Path, twin: str) -> str:
    return str(program.with_name(twin) if program.with_name(twin).exists() else program)


def is_enabled() -> bool:
    return login_entry().is_enabled()


def set_enabled(enabled: bool) -> None:
    try:
        if enabled:
            login_entry().enable(launch_command())
        else:
            login_entry().disable()
    except (OSError, ValueError, MuscleInputError) as error:
        raise MuscleInputError(
            f"Cannot turn start at login {'on' if enabled else 'off'}: {getattr(error, 'cause', error)}",
            "Change it in your system's list of startup apps instead.",
        ) from error
