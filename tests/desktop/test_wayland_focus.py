import json
import socket
import struct
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from muscleinput.desktop.focus import App, open_focus
from tests.rigs import wait_until
from tests.rigs.bluez import system_bus
from tests.rigs.focus import following
from tests.rigs.kwin import kwin
from tests.rigs.sway import sway_session


@pytest.fixture(autouse=True)
def _wayland(loopback, monkeypatch):
    monkeypatch.setenv("XDG_SESSION_TYPE", "wayland")


def test_real_sway(monkeypatch):
    wev = App("wev", "wev")
    monkeypatch.setenv("XDG_CURRENT_DESKTOP", "sway")
    with sway_session() as sway, following(focus := open_focus()) as heard:
        with sway.running(), sway.window():
            monkeypatch.setenv("SWAYSOCK", str(sway.socket))
            heard.ends_with(wev)
            assert sway.command("workspace empty")
            heard.ends_unknown()
            assert not focus.reason
            assert sway.command("[app_id=wev] floating enable, focus")
            heard.ends_with(wev)
            assert sway.command("kill")
            heard.ends_unknown()
        wait_until(lambda: "sway cannot be reached" in focus.reason)
        with sway.running(), sway.window():
            heard.ends_with(wev)


def test_sway_stand_in_with_an_xwayland_window_that_changes_its_title(monkeypatch):
    window = {"type": "con", "focused": True, "app_id": None, "window_properties": {"class": "Gimp", "instance": "g"}}
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as server:
        monkeypatch.setenv("SWAYSOCK", f"{folder}/sway")
        with following(open_focus()) as heard:
            server.settimeout(30)
            server.bind(f"{folder}/sway")
            server.listen()
            with server.accept()[0] as client, client.makefile("rb") as requests:

                def send(kind, message):
                    payload = json.dumps(message).encode()
                    client.sendall(b"i3-ipc" + struct.pack("II", len(payload), kind) + payload)

                def next_request():
                    length, kind = struct.unpack("=6xII", requests.read(14))
                    requests.read(length)
                    return kind

                assert next_request() == 2
                send(2, {"success": True})
                for title in ("Untitled", "Cat"):
                    assert next_request() == 4
                    send(4, {"type": "root", "nodes": [window | {"name": title}]})
                    heard.ends_with(App("gimp", title, ("g",)))
                    send(0x80000003, {"change": "title", "container": window})


@contextmanager
def hyprland(folder, first_answer):
    """Yields the event connection, after answering the one request."""
    folder.mkdir(parents=True)
    with socket.socket(socket.AF_UNIX) as requests, socket.socket(socket.AF_UNIX) as events:
        for server, name in ((requests, ".socket.sock"), (events, ".socket2.sock")):
            server.settimeout(30)
            server.bind(str(folder / name))
            server.listen()
        with events.accept()[0] as listener:
            with requests.accept()[0] as asker:
                assert asker.recv(99) == b"j/activewindow"
                asker.sendall(first_answer)
            yield listener


def test_hyprland_stand_in(monkeypatch):
    with tempfile.TemporaryDirectory() as runtime:  # pytest's folders are too long for a socket's name
        monkeypatch.setenv("XDG_RUNTIME_DIR", runtime)
        monkeypatch.setenv("HYPRLAND_INSTANCE_SIGNATURE", "first")
        with following(open_focus()) as heard:
            with hyprland(Path(runtime, "hypr/first"), b'{"class": "kitty", "title": "~"}') as events:
                heard.ends_with(App("kitty", "~"))
                for byte in "workspace>>2\nactivewindow>>Firefox,é, a>>b\nactivewindowv2>>5a\n".encode():
                    events.sendall(bytes([byte]))
                events.sendall(b"activewindow>>,\nactivewindow>>mpv,\xff\nactivewindow>>mpv,\xff\n")
            wait_until(lambda: len(heard) == 5)
            assert heard[1:] == [App("firefox", "é, a>>b"), App(), App("mpv", "\ufffd"), App()]
            with hyprland(Path(runtime, "hypr/second"), b"{}") as events:
                events.sendall(b"activewindow>>kitty,again\n")
                heard.ends_with(App("kitty", "again"))


@pytest.mark.parametrize("plasma", [5, 6])
def test_kwin_stand_in(monkeypatch, plasma):
    kate = App("org.kde.kate", "Notes", ("kate",))
    monkeypatch.setenv("XDG_CURRENT_DESKTOP", "KDE")
    with system_bus() as address:
        monkeypatch.setenv("DBUS_SESSION_BUS_ADDRESS", address)
        with following(focus := open_focus()) as heard:
            wait_until(lambda: "KWin cannot be reached" in focus.reason)
            with kwin(address, plasma) as peer:
                heard.ends_with(kate)
                peer.activate("firefox")
                peer.retitle("kate", "In the background")
                peer.retitle("firefox", "Météo")
                peer.activate(None)
                peer.activate("firefox")
                wait_until(lambda: len(heard) == 5)
                assert [app.title for app in heard] == ["Notes", "News", "Météo", "", "Météo"]
            heard.ends_unknown()
            with kwin(address, plasma) as peer:
                heard.ends_with(kate)
                (script,) = peer.scripts.values()
                focus.close()
                wait_until(lambda: not peer.scripts and not Path(script).exists())
