"""A value in the user's Run key."""

from contextlib import suppress
from importlib import import_module
from subprocess import list2cmdline
from typing import Any

NAME = "muscleinput"
CURRENT_VERSION = r"Software\Microsoft\Windows\CurrentVersion"
RUN = rf"{CURRENT_VERSION}\Run"
APPROVED = rf"{CURRENT_VERSION}\Explorer\StartupApproved\Run"  # Task Manager's switch: an odd first byte is off


def registry() -> Any:
    return import_module("winreg")


def read_value(key: str, name: str) -> Any:
    winreg = registry()
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    except FileNotFoundError:
        return None


def write_value(key: str, name: str, value: str | int, kind: str = "REG_SZ") -> None:
    winreg = registry()
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, key) as opened:
        winreg.SetValueEx(opened, name, 0, getattr(winreg, kind), value)


def delete_value(key: str, name: str) -> None:
    winreg = registry()
    with suppress(FileNotFoundError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, key, 0, winreg.KEY_SET_VALUE) as opened:
        winreg.DeleteValue(opened, name)


def command_line(command: list[str]) -> str:
    return f'"{command[0]}" {list2cmdline(command[1:])}'.rstrip()


def is_enabled() -> bool:
    switch = read_value(APPROVED, NAME)
    return bool(read_value(RUN, NAME)) and not (isinstance(switch, bytes) and switch and switch[0] & 1)


def starts(command: list[str]) -> bool:
    return read_value(RUN, NAME) == command_line(command)


def enable(command: list[str]) -> None:
    write_value(RUN, NAME, command_line(command))  # REG_SZ, so that a % in the path is not expanded
    delete_value(APPROVED, NAME)


def disable() -> None:
    delete_value(RUN, NAME)
    delete_value(APPROVED, NAME)
