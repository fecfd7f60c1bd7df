"""The commands on PATH, for Linux and macOS."""

import os
import shlex
import sys
from pathlib import Path

from installer.bootstrap import Environment, say
from installer.installation import Installation, replace_file

_PATH_LINE = '\nexport PATH="$HOME/.local/bin:$PATH" # added by the muscleinput installer\n'


def script_for(*command: str | Path) -> str:
    return f'#!/bin/sh\nexec {shlex.join(map(str, command))} "$@"\n'


def app_script(environment: Environment) -> str:
    return script_for(environment.python, "-P", "-m", "muscleinput")


def uninstall_script(installation: Installation) -> str:
    """Works on after a system upgrade has taken away the Python that installed it."""
    return (
        f"#!/bin/sh\npython={shlex.quote(os.path.realpath(sys.executable))}\n"
        '[ -x "$python" ] || python=python3\n'
        f'exec "$python" {shlex.quote(str(installation.uninstaller))} "$@"\n'
    )


def add_commands(installation: Installation, environment: Environment) -> None:
    folder = Path.home() / ".local/bin"
    installation.write(folder / "muscleinput", app_script(environment), executable=True)
    installation.write(folder / "muscleinput-uninstall", uninstall_script(installation), executable=True)
    if folder in map(Path, os.get_exec_path()):
        return
    profile = _login_profile()
    try:
        existed = profile.exists()
        if not existed or b".local/bin" not in profile.read_bytes():
            with profile.open("a") as file:
                file.write(_PATH_LINE)
            installation.made.path_additions[str(profile)] = "line" if existed else "file"
            installation.save()
        say("The `muscleinput` command will be on your PATH from your next login.")
    except OSError:
        say(f"{profile} cannot be changed. For the `muscleinput` command, add {folder} to your PATH.")


def _login_profile() -> Path:
    shell = Path(os.environ.get("SHELL", "")).name
    if shell == "zsh":
        return Path(os.environ.get("ZDOTDIR") or Path.home(), ".zprofile")
    preferred = [Path.home() / name for name in (".bash_profile", ".bash_login") if shell == "bash"]
    return next((path for path in preferred if path.exists()), Path.home() / ".profile")


def remove_from_path(installation: Installation) -> None:
    for name, added in installation.made.path_additions.items():
        profile = Path(name).resolve()
        try:
            before, found, after = profile.read_bytes().partition(_PATH_LINE.encode())
            rest = before + (b"\n" if after and before[-1:] not in (b"", b"\n") else b"") + after
            if added == "file" and not rest:
                profile.unlink()
            elif found:
                replace_file(profile, rest, profile.stat().st_mode)
        except FileNotFoundError:
            pass
        except OSError:
            say(f"{profile} cannot be changed. Remove the line there that names muscleinput.")
    installation.made.path_additions = {}
