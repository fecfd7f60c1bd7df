import subprocess
import sys
from contextlib import closing

import pytest

from muscleinput.desktop.injection import open_injector
from muscleinput.desktop.keys import NAMED_KEYS
from muscleinput.errors import OutputError
from tests.rigs import wait_until, x11

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="X11 is used on Linux")


@pytest.fixture
def injector(desktop):
    with closing(open_injector()) as injector:
        yield injector


def tap(injector, *keys):
    for key in keys:
        injector.key_down(key)
    for key in reversed(keys):
        injector.key_up(key)


@pytest.mark.parametrize(
    ("layout", "text"),
    [("us", "Hi 123 +<(:@\\"), ("de", "Zy 123 +<(:@\\ßÄ€"), ("fr", "Aq 123 +<(:@\\é€"), ("ru", "Привет 123")],
)
def test_shortcuts_and_text_reach_a_default_xterm(desktop, injector, layout, text):
    with desktop.layout(f"{layout},us"), desktop.xterm() as typed:
        injector.text(text)
        tap(injector, "ctrl", "c")
        tap(injector, "1")
        tap(injector, "enter")
        wait_until(lambda: typed().endswith("\r"))
        assert typed() == text + "\x031\r"


def test_keys_follow_the_active_one_of_several_layouts(desktop, injector):
    desktop.run("setxkbmap", "us,fr", "-option", "grp:sclk_toggle")
    try:
        with desktop.xterm() as typed:
            for _ in range(2):
                injector.text("a1")
                desktop.run("xdotool", "key", 78)
            wait_until(lambda: len(typed()) == 4)
            assert typed() == "a1a1"
    finally:
        desktop.run("setxkbmap", "us", "-option", "")


def test_text_makes_up_for_caps_lock(desktop, injector):
    with desktop.xterm() as typed:
        tap(injector, "caps_lock")
        injector.text("aB1")
        tap(injector, "caps_lock")
        wait_until(lambda: len(typed()) == 3)
        assert typed() == "aB1"


def test_named_keys_exist(injector):
    beyond_a_keyboard = {f"f{number}" for number in range(13, 21)}
    missing = set()
    for key in set(NAMED_KEYS) - {"primary"}:
        try:
            injector.check_keys([key])
        except OutputError:
            missing.add(key)
    assert missing <= beyond_a_keyboard


def test_a_key_comes_up_after_the_layout_changed(desktop, injector):
    with desktop.window() as window:
        injector.key_down("a")
        with desktop.layout("fr"):
            injector.key_up("a")
            assert [event.down for event in window.received()] == [True, False]


def test_pointer(desktop, injector):
    with desktop.window() as window:
        injector.move(10, -20)
        injector.scroll(-1, 2)
        assert [event.name for event in window.received() if event.down] == ["button4", "button4", "button6"]
        assert desktop.run("xdotool", "getmouselocation").startswith("x:410 y:230")


def test_xwayland_is_not_used_though_it_answers(desktop, monkeypatch, tmp_path):
    monkeypatch.setattr("muscleinput.desktop.wayland.uinput_device.PATH", tmp_path / "absent")
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    with pytest.raises(OutputError, match="Wayland"):
        open_injector()


def test_no_display():
    with pytest.raises(OutputError, match="DISPLAY is not set"):
        open_injector()


def test_a_display_that_goes_away(loopback, monkeypatch):
    with x11.x_server() as display:
        monkeypatch.setenv("DISPLAY", display)
        injector = open_injector()
    with closing(injector), pytest.raises(OutputError, match="lost"):
        injector.key_down("a")


def test_a_display_that_is_misspelt(monkeypatch):
    monkeypatch.setenv("DISPLAY", "no colon")
    with pytest.raises(OutputError, match="cannot be reached"):
        open_injector()


def test_importing_outputs_loads_no_system_library():
    code = "import sys, muscleinput.outputs.router, muscleinput.outputs.keyboard; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pynput", "Xlib", "rtmidi"} & set(modules)
