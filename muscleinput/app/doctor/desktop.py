"""Checks of the display, key injection and the tray."""

import asyncio
import os
import sys
from contextlib import closing
from typing import Any

from muscleinput import plugins
from muscleinput.desktop.injection import is_wayland, open_injector
from muscleinput.errors import MuscleInputError

_SYSTEMS = {"win32": "Windows", "darwin": "macOS"}
_FROM_DESKTOP = "Start muscleinput from a terminal in your desktop session."


def check_display() -> str:
    if sys.platform in _SYSTEMS:
        return f"{_SYSTEMS[sys.platform]} needs no display server."
    if name := os.environ.get("WAYLAND_DISPLAY"):
        if not os.path.lexists(os.path.join(os.environ.get("XDG_RUNTIME_DIR", ""), name)):  # noqa: PTH118
            raise MuscleInputError(f"The Wayland display {name!r} does not exist", _FROM_DESKTOP)
        return f"This is a Wayland session, on {name}."
    with closing(_x_display()) as display:
        return f"The X server answers on {display.get_display_name()}."


def check_keys() -> str:
    if is_wayland():
        from muscleinput.desktop.wayland.injection import describe_route

        return describe_route()
    with closing(open_injector()) as injector:
        injector.check_keys(["ctrl", "tab"])
    return "Keys and clicks can be sent."


def check_tray() -> str:
    if sys.platform not in _SYSTEMS:
        check_display()  # without one, importing pystray fails in its own way
    pystray = plugins.require("pystray", package="pystray", feature="The tray icon")
    if sys.platform not in _SYSTEMS and not (_has_x_tray() or asyncio.run(_has_status_notifier())):
        raise MuscleInputError(
            "The desktop has no tray", "Add a system tray to its panel. On GNOME, turn on the AppIndicator extension."
        )
    if not pystray.Icon.HAS_MENU:
        raise MuscleInputError(
            "The tray icon would have no menu, since PyGObject or GTK 3 is missing",
            "On Debian or Ubuntu, install libgirepository1.0-dev, libcairo2-dev, gir1.2-gtk-3.0 and "
            "gir1.2-ayatanaappindicator3-0.1, then run: python -m pip install 'PyGObject<3.51'",
        )
    return "A tray icon with a menu can be shown."


def _x_display() -> Any:
    from Xlib.display import Display
    from Xlib.error import ConnectionClosedError, DisplayError

    name = os.environ.get("DISPLAY")
    if not name:
        raise MuscleInputError("There is no display: neither DISPLAY nor WAYLAND_DISPLAY is set", _FROM_DESKTOP)
    try:
        return Display()
    except (DisplayError, ConnectionClosedError, OSError, OverflowError) as error:
        if any(word in str(error).lower() for word in ("authoriz", "no protocol", "cookie", "permission")):
            raise MuscleInputError(
                f"You are not allowed to use the display {name!r}",
                "Run muscleinput as the user who is logged in there, without sudo, and check XAUTHORITY.",
            ) from error
        if "maximum number of clients" in str(error).lower():
            raise MuscleInputError(f"The display {name!r} is busy: it has too many clients", "Close some.") from error
        raise MuscleInputError(f"No X server answers on {name!r}", _FROM_DESKTOP) from error


def _has_x_tray() -> bool:
    if not os.environ.get("DISPLAY"):
        return False
    with closing(_x_display()) as display:
        selection = display.intern_atom(f"_NET_SYSTEM_TRAY_S{display.get_default_screen()}")
        return bool(display.get_selection_owner(selection))


async def _has_status_notifier() -> bool:
    from dbus_fast import DBusError, Message
    from dbus_fast.aio import MessageBus
    from dbus_fast.errors import AuthError, InvalidAddressError

    question = Message(
        destination="org.freedesktop.DBus",
        path="/org/freedesktop/DBus",
        interface="org.freedesktop.DBus",
        member="NameHasOwner",
        signature="s",
        body=["org.kde.StatusNotifierWatcher"],
    )
    try:
        bus = await MessageBus().connect()
        reply = await bus.call(question)
    except (OSError, AuthError, DBusError, InvalidAddressError):
        return False
    bus.disconnect()
    return reply is not None and reply.body == [True]
