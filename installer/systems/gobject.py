"""PyGObject, without which a Linux tray icon has no menu. It has no wheels."""

import sys
from pathlib import Path

from installer.bootstrap import Environment, attempt, optional_requirements, read_project, say, works

SYSTEM_PYTHONS = (sys.executable, "/usr/bin/python3")
_HAS_GTK = "import gi; gi.require_version('Gtk', '3.0'); from gi.repository import GLib"
_ADVICE = """\
The tray icon will have no menu, since PyGObject or GTK 3 is missing. The panel has every menu item.
For the menu, run the line for your system and then install muscleinput again:
  sudo apt install python3-gi gir1.2-gtk-3.0 gir1.2-ayatanaappindicator3-0.1
  sudo dnf install python3-gobject gtk3 libayatana-appindicator-gtk3
  sudo pacman -S python-gobject gtk3 libayatana-appindicator"""


def provide(environment: Environment) -> None:
    if not (borrow(environment) or build(environment)):
        say(_ADVICE)


def borrow(environment: Environment) -> bool:
    """Link to the system's copy alone: its other packages could shadow or break ours."""
    packages = _printed_path(environment.python, "import sysconfig; print(sysconfig.get_path('platlib'))")
    for python in SYSTEM_PYTHONS:
        theirs = _printed_path(python, "import gi; print(gi.__path__[0])")
        if packages and theirs and not (packages / "gi").exists():
            (packages / "gi").symlink_to(theirs)
            if works(environment.python, "-P", "-c", _HAS_GTK):
                return True
            (packages / "gi").unlink()  # built for another Python
    return False


def build(environment: Environment) -> bool:
    environment.pip_install(*optional_requirements(read_project(), "tray"))
    return works(environment.python, "-P", "-c", _HAS_GTK)


def _printed_path(python: str | Path, code: str) -> Path | None:
    result = attempt(python, "-I", "-c", code)
    return None if result.returncode else Path(result.stdout.splitlines()[-1])
