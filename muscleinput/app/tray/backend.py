"""Loads the pystray back end that this desktop can show. Left to itself, pystray takes the first that imports."""

import logging
import os
import sys
from importlib import import_module

from muscleinput.app.tray import host
from muscleinput.desktop.opener import has_desktop
from muscleinput.errors import MuscleInputError

log = logging.getLogger(__name__)

INSTALL_GTK = (
    "Run the installer again. Or, on Debian or Ubuntu, install libgirepository1.0-dev, libcairo2-dev, gir1.2-gtk-3.0 "
    "and gir1.2-ayatanaappindicator3-0.1, then run: python -m pip install 'PyGObject<3.51'"
)
NO_MENU = "The tray icon has no menu, since PyGObject or GTK 3 is missing"


class NoTrayError(MuscleInputError):
    """None yet, perhaps: at login, the app may be quicker than the desktop's panel."""


def load_backend() -> str:
    """Import pystray, on the main thread, and give its back end's name."""
    if not has_desktop():
        raise MuscleInputError("There is no display, so no tray icon", "For one, start muscleinput from a desktop.")
    native = {"win32": ["win32"], "darwin": ["darwin"]}.get(sys.platform)
    for name in native or _linux_backends():
        if _load(name):
            return name
    if native:
        raise MuscleInputError("The tray icon cannot be shown", "Install muscleinput again.")
    raise MuscleInputError("There is no tray icon, since PyGObject, GTK 3 or AppIndicator is missing", INSTALL_GTK)


def _linux_backends() -> list[str]:
    names = ["appindicator"] * host.has_status_notifier() + ["gtk", "xorg"] * host.has_xembed_tray()
    if not names:
        raise NoTrayError(
            "The desktop has no tray", "Add a system tray to its panel. On GNOME, turn on the AppIndicator extension."
        )
    return names


def _load(name: str) -> bool:
    # Without GDK_GL, GTK loads the graphics driver to draw a menu. An XEmbed icon needs X, even under Wayland.
    settings = {"PYSTRAY_BACKEND": name, "GDK_GL": "disable"} | ({"GDK_BACKEND": "x11"} if name == "gtk" else {})
    before = {variable: os.environ[variable] for variable in settings.keys() & os.environ.keys()}
    os.environ.update(settings)
    try:
        import_module("pystray")
    except Exception as error:  # ImportError, ValueError for a missing typelib, or one of Xlib's
        log.info("The %s tray cannot be loaded: %s", name, error)
        for module in [module for module in sys.modules if module.partition(".")[0] == "pystray"]:
            del sys.modules[module]
        return False
    finally:  # programs that we start must not inherit them
        for variable in settings:
            del os.environ[variable]
        os.environ.update(before)
    return True
