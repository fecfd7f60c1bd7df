"""Xvfb has a keyboard and a mouse of its own beside XTEST's, and XTestFakeDevice* sends events as from those."""

import ctypes
import math
import time
from contextlib import closing

import pytest

from muscleinput.desktop.activity import open_activity
from muscleinput.desktop.injection import open_injector
from tests.rigs import wait_until
from tests.rigs.x11 import x_server


@pytest.fixture
def display(loopback, monkeypatch):
    from Xlib.display import Display

    with x_server() as name:
        monkeypatch.setenv("DISPLAY", name)
        with closing(Display()) as display:
            yield display


def use(display, device_name, function, code):
    xlib, xi, xtest = (ctypes.CDLL(name) for name in ("libX11.so.6", "libXi.so.6", "libXtst.so.6"))
    xlib.XOpenDisplay.restype = xi.XOpenDevice.restype = ctypes.c_void_p
    (number,) = (device.deviceid for device in display.xinput_query_device(0).devices if device.name == device_name)
    connection = ctypes.c_void_p(xlib.XOpenDisplay(display.get_display_name().encode()))
    device = ctypes.c_void_p(xi.XOpenDevice(connection, ctypes.c_ulong(number)))
    for down in (True, False):
        getattr(xtest, function)(connection, device, code, down, None, 0, ctypes.c_ulong(0))
    xlib.XCloseDisplay(connection)


@pytest.mark.parametrize(
    "real", [("Xvfb keyboard", "XTestFakeDeviceKeyEvent", 38), ("Xvfb mouse", "XTestFakeDeviceButtonEvent", 1)]
)
def test_real_devices_count_and_our_own_input_does_not(display, real):
    with closing(open_activity()) as activity, closing(open_injector()) as injector:
        wait_until(lambda: activity.seconds_since_input() == math.inf)
        injector.text("Hi")
        injector.move(5, 5)
        injector.scroll(0, 1)
        injector.button("left", True)
        injector.button("left", False)
        time.sleep(0.3)
        assert activity.seconds_since_input() == math.inf

        before = time.monotonic()
        use(display, *real)
        wait_until(lambda: activity.seconds_since_input() < math.inf)
        assert activity.seconds_since_input() <= time.monotonic() - before


def test_typing_counts_while_a_menu_holds_the_keyboard(display):
    with closing(open_activity()) as activity:
        wait_until(lambda: activity.seconds_since_input() == math.inf)
        assert display.screen().root.grab_keyboard(False, 1, 1, 0) == 0
        use(display, "Xvfb keyboard", "XTestFakeDeviceKeyEvent", 38)
        wait_until(lambda: activity.seconds_since_input() < math.inf)
