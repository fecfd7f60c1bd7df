"""Tray hosts: trayer for XEmbed, and a StatusNotifier host with a notification service on a bus of the test's own."""

import asyncio
import os
import subprocess
import sys
import threading
from contextlib import contextmanager
from importlib.util import find_spec

import pytest

from tests.rigs import child_process, need, need_program, wait_until
from tests.rigs.bluez import system_bus
from tests.rigs.x11 import QUIET

WATCHER, NOTIFICATIONS = "org.kde.StatusNotifierWatcher", "org.freedesktop.Notifications"
ICON = (16, 16)  # where trayer puts the first one


def need_menus():
    need(find_spec("gi"), "PyGObject, which draws the tray's menu, is not installed")
    code = "import gi; gi.require_versions({'Gtk': '3.0', 'AyatanaAppIndicator3': '0.1'})"
    found = subprocess.run([sys.executable, "-c", code], **QUIET).returncode == 0
    need(found, "PyGObject finds no GTK 3 or no Ayatana AppIndicator")


@contextmanager
def trayer(desktop):
    from muscleinput.app.tray.host import has_xembed_tray

    options = ["--edge", "top", "--align", "left", "--widthtype", "pixel", "--width", 200, "--height", 32]
    with child_process([need_program("trayer"), *options], env=desktop.environment, **QUIET):
        wait_until(has_xembed_tray)
        yield


def icon_colours(desktop):
    """Those of the pixels that the first icon covers, as in "#1a9850"."""
    from PIL import ImageGrab

    pixels = ImageGrab.grab((0, 0, 32, 32), xdisplay=desktop.display).convert("RGB").getcolors(1024)
    return {"#{:02x}{:02x}{:02x}".format(*colour) for _, colour in pixels}


def click_menu(desktop, *keys):
    """Open the menu with the mouse, and walk it by these keys."""

    def windows():
        return set(desktop.run("xdotool", "search", "--onlyvisible", "--name", "", check=False).split())

    before = windows()
    desktop.run("xdotool", "mousemove", *ICON, "click", 3, "mousemove", 700, 450)
    menus = wait_until(lambda: windows() - before)
    desktop.run("xdotool", "key", "--delay", 60, *keys)
    wait_until(lambda: not menus <= windows())


class Shell:
    """What a desktop such as KDE offers on the session bus."""

    def __init__(self):
        self.notifications = []  # (title, body)
        self.item = None  # (bus name, path)

    def property(self, name):
        arguments = "org.kde.StatusNotifierItem", name
        return self._call(self.item[1], "org.freedesktop.DBus.Properties", "Get", "ss", *arguments)[0].value

    def menu(self):
        """Each entry's id and properties, by its labels, as in "Profile/Piano"."""

        def walk(node, prefix):
            for child in node[2]:
                number, properties, _ = child.value
                plain = {name: variant.value for name, variant in properties.items()}
                yield (label := prefix + plain.get("label", "")), plain | {"id": number}
                yield from walk(child.value, f"{label}/")

        return dict(walk(self._menu("GetLayout", "iias", 0, -1, [])[1], ""))

    def click(self, label):
        from dbus_fast import Variant

        def clicked():  # the menu may be replaced between looking and clicking, which gives an error's text
            entry = self.menu().get(label)
            return entry and not self._menu("Event", "isvu", entry["id"], "clicked", Variant("i", 0), 0)

        wait_until(clicked)

    def _menu(self, *call):
        return self._call(self.property("Menu"), "com.canonical.dbusmenu", *call)

    def _call(self, path, interface, member, signature, *body):
        from dbus_fast import Message

        message = Message(self.item[0], path, interface, member, signature=signature, body=list(body))
        return asyncio.run_coroutine_threadsafe(self._bus.call(message), self._loop).result(30).body

    def _answer(self, message):
        from dbus_fast import Message, Variant

        match message.member:
            case "RegisterStatusNotifierItem":
                self.item = message.sender, message.body[0]
                return Message.new_method_return(message)
            case "GetAll":
                return Message.new_method_return(
                    message, "a{sv}", [{"IsStatusNotifierHostRegistered": Variant("b", True)}]
                )
            case "Notify":
                self.notifications.append(tuple(message.body[3:5]))
                return Message.new_method_return(message, "u", [len(self.notifications)])
        return None

    async def serve(self, names, ready, stopping):
        from dbus_fast.aio import MessageBus

        self._loop, self._bus = asyncio.get_running_loop(), await MessageBus().connect()
        self._bus.add_message_handler(self._answer)
        await asyncio.gather(*map(self._bus.request_name, names))
        ready.set()
        await asyncio.to_thread(stopping.wait)
        self._bus.disconnect()


@contextmanager
def desktop_shell(names=(WATCHER, NOTIFICATIONS)):
    with system_bus(), pytest.MonkeyPatch.context() as patch:
        patch.setenv("DBUS_SESSION_BUS_ADDRESS", os.environ["DBUS_SYSTEM_BUS_ADDRESS"])
        shell, ready, stopping = Shell(), threading.Event(), threading.Event()
        threading.Thread(target=asyncio.run, args=(shell.serve(names, ready, stopping),), daemon=True).start()
        try:
            assert ready.wait(30)
            yield shell
        finally:
            stopping.set()
