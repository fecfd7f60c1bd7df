"""A desktop entry in the XDG autostart folder."""

import os
import re
from pathlib import Path

_ESCAPES = str.maketrans({"\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"})
# How desktops' own settings switch an entry off.
_SWITCHED_OFF = re.compile(r"^(Hidden\s*=\s*true|X-GNOME-Autostart-enabled\s*=\s*false)\s*$", re.MULTILINE)


def base_folder(variable: str, default: str) -> Path:
    folder = Path(os.environ.get(variable, ""))
    return folder if folder.is_absolute() else Path.home() / default


def entry_path() -> Path:
    return base_folder("XDG_CONFIG_HOME", ".config") / "autostart/muscleinput.desktop"


def exec_line(command: list[str]) -> str:
    if re.search("[%=]", command[0]):  # the format bars = from a program's name, and GLib looks it up with %% intact
        command = ["/bin/sh", "-c", 'exec "$0" "$@"', *command]
    return "Exec=" + " ".join(map(_quoted, command)).replace("%", "%%").translate(_ESCAPES)


def _quoted(word: str) -> str:
    return word if re.fullmatch(r"[\w/.+-]+", word) else '"' + re.sub(r'(["`$\\])', r"\\\1", word) + '"'


def desktop_entry(command: list[str], **more: str) -> str:
    keys = {
        "Type": "Application",
        "Name": "muscleinput",
        "Comment": "Turn finger taps into keys, clicks and notes",
        "Icon": "muscleinput",
        "Terminal": "false",
    } | more
    lines = [f"{key}={value.translate(_ESCAPES)}" for key, value in keys.items()]
    return "\n".join(["[Desktop Entry]", *lines, exec_line(command), ""])


def _read() -> str:
    try:
        return entry_path().read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""


def is_enabled() -> bool:
    text = _read()
    return "[Desktop Entry]" in text and not _SWITCHED_OFF.search(text)


def starts(command: list[str]) -> bool:
    return exec_line(command) in _read().split("\n")


def enable(command: list[str]) -> None:
    from muscleinput.common.files import atomic_write

    with atomic_write(entry_path()) as file:
        file.write(desktop_entry(command))


def disable() -> None:
    entry_path().unlink(missing_ok=True)
