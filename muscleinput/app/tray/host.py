"""What kind of tray a Linux desktop has, and its notifications."""

import asyncio
import html
import os
import sys
from contextlib import closing
from typing import Any

BUS_TIMEOUT = 2.0  # seconds


def has_xembed_tray() -> bool:
    from Xlib import display, error

    if not os.environ.get("DISPLAY"):
        return False
    try:
        with closing(display.Display()) as server:
            owner = server.get_selection_owner(server.intern_atom(f"_NET_SYSTEM_TRAY_S{server.get_default_screen()}"))
    except (error.DisplayError, error.ConnectionClosedError, OSError, OverflowError):
        return False
    return bool(owner)


def has_session_bus() -> bool:
    return sys.platform == "linux" and bool(os.environ.get("DBUS_SESSION_BUS_ADDRESS"))


def has_status_notifier() -> bool:
    return _call("org.freedesktop.DBus", "NameHasOwner", "s", "org.kde.StatusNotifierWatcher") == [True]


def notify(title: str, text: str) -> None:
    """Best effort. The text is escaped, since a notification's body is markup."""
    body = html.escape(text, quote=False)
    _call("org.freedesktop.Notifications", "Notify", "susssasa{sv}i", "muscleinput", 0, "", title, body, [], {}, -1)


def _call(service: str, member: str, signature: str, *arguments: Any) -> list[Any] | None:
    """The answer of a service on the session bus, whose name is also its path and interface."""
    from dbus_fast import AuthError, DBusError, InvalidAddressError, Message, aio

    async def ask() -> list[Any] | None:
        bus = await aio.MessageBus().connect()
        try:
            path = f"/{service.replace('.', '/')}"
            reply = await bus.call(Message(service, path, service, member, signature=signature, body=list(arguments)))
        finally:
            bus.disconnect()
        return reply.body if reply else None

    try:
        return asyncio.run(asyncio.wait_for(ask(), BUS_TIMEOUT))
    except (OSError, EOFError, KeyError, AuthError, DBusError, InvalidAddressError):  # KeyError: no HOME
        return None
