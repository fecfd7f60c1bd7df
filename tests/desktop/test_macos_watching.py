"""Against stand-ins for PyObjC's modules."""

import sys
import time
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from muscleinput.desktop.activity import OwnInput
from muscleinput.desktop.focus import App
from muscleinput.desktop.macos import activity
from muscleinput.desktop.macos.focus import MacFocus
from tests.rigs.focus import following

APPS = {
    1: SimpleNamespace(bundleIdentifier=lambda: "org.mozilla.firefox", localizedName=lambda: "Firefox"),
    2: SimpleNamespace(bundleIdentifier=lambda: None, localizedName=lambda: "Python"),
}
KEY_DOWN, MOUSE_MOVED = 10, 5


@pytest.fixture
def mac(monkeypatch):
    mac = SimpleNamespace(front=1, title="News", trusted=True, events={})

    def attribute(element, name, _):
        values = {
            ("system", "AXFocusedApplication"): mac.front,
            (mac.front, "AXFocusedWindow"): "window",
            ("window", "AXTitle"): mac.title,
        }
        return (0, values.get((element, name))) if mac.trusted else (-25211, None)

    modules = {
        "objc": {"autorelease_pool": nullcontext},
        "AppKit": {"NSRunningApplication": SimpleNamespace(runningApplicationWithProcessIdentifier_=APPS.get)},
        "HIServices": {
            "AXUIElementCreateSystemWide": lambda: "system",
            "AXUIElementSetMessagingTimeout": lambda *_: 0,
            "AXUIElementCreateApplication": lambda process: process,
            "AXUIElementGetPid": lambda element, _: (0, element),
            "AXUIElementCopyAttributeValue": attribute,
        },
        "Quartz": {
            "kCGWindowListOptionOnScreenOnly": 1,
            "kCGNullWindowID": 0,
            "CGWindowListCopyWindowInfo": lambda *_: [
                {"kCGWindowLayer": 25, "kCGWindowOwnerPID": 99},
                {"kCGWindowLayer": 0, "kCGWindowOwnerPID": mac.front},
            ],
            "CGEventSourceSecondsSinceLastEventType": lambda state, kind: (
                time.monotonic() - mac.events.get((state, kind), 0)
            ),
        },
    }
    for name, contents in modules.items():
        monkeypatch.setitem(sys.modules, name, SimpleNamespace(**contents))
    return mac


def test_focus_with_and_without_permission(mac):
    with following(MacFocus()) as heard:
        heard.ends_with(App("org.mozilla.firefox", "News", ("firefox",)))
        mac.trusted = False
        heard.ends_with(App("org.mozilla.firefox", "", ("firefox",)))
        mac.front = 2
        heard.ends_with(App("python"))
        mac.front = 3  # has just quit
        heard.ends_unknown()


def test_activity_leaves_out_our_own_input(mac, monkeypatch):
    clock = SimpleNamespace(now=100.0)
    monkeypatch.setattr(time, "monotonic", lambda: clock.now)
    monkeypatch.setattr(activity, "own_input", own_input := OwnInput())
    watch = activity.open_activity()
    mac.events[1, KEY_DOWN] = 97.0
    assert watch.seconds_since_input() == 3
    for clock.now in (100.0, 100.04, 100.08):
        own_input.note()
    mac.events[1, KEY_DOWN] = 100.11
    clock.now = 102.0
    assert watch.seconds_since_input() == 5
    mac.events[1, MOUSE_MOVED] = 101.5
    assert watch.seconds_since_input() == 0.5
