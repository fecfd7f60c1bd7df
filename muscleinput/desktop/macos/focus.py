"""The frontmost app on macOS.

It is polled: NSWorkspace's notifications, and its frontmostApplication, need a main loop, which --no-tray lacks.
"""

from typing import Any

from muscleinput.common.plugins import require
from muscleinput.desktop.focus import App, FocusWatcher, identify

_POLL = 0.2  # seconds
_HUNG_APP_TIMEOUT = 0.5


class MacFocus(FocusWatcher):
    failure = "The frontmost app cannot be told"

    def __init__(self) -> None:
        super().__init__()
        feature = "Telling the focused app"
        self._objc = require("objc", package="pyobjc-core", feature=feature)
        self._appkit = require("AppKit", package="pyobjc-framework-Cocoa", feature=feature)
        self._quartz = require("Quartz", package="pyobjc-framework-Quartz", feature=feature)
        self._access = require("HIServices", package="pyobjc-framework-ApplicationServices", feature=feature)

    def _watch(self) -> None:
        system = self._access.AXUIElementCreateSystemWide()
        self._access.AXUIElementSetMessagingTimeout(system, _HUNG_APP_TIMEOUT)
        while True:
            with self._objc.autorelease_pool():
                self._report(self._frontmost(system))
            self._wait(timeout=_POLL)

    def _frontmost(self, system: Any) -> App:
        if not (process := self._focused_process(system) or self._top_windows_process()):
            return App()
        app = self._appkit.NSRunningApplication.runningApplicationWithProcessIdentifier_(process)
        if app is None:
            return App()
        window = self._attribute(self._access.AXUIElementCreateApplication(process), "AXFocusedWindow")
        title = self._attribute(window, "AXTitle")
        return identify(app.bundleIdentifier(), app.localizedName(), title=str(title or ""))

    def _focused_process(self, system: Any) -> int | None:
        if (focused := self._attribute(system, "AXFocusedApplication")) is None:
            return None
        error, process = self._access.AXUIElementGetPid(focused, None)
        return None if error else process

    def _top_windows_process(self) -> int | None:
        """Needs no permission, and works for apps that do not answer Accessibility."""
        quartz = self._quartz
        windows = quartz.CGWindowListCopyWindowInfo(quartz.kCGWindowListOptionOnScreenOnly, quartz.kCGNullWindowID)
        return next((window["kCGWindowOwnerPID"] for window in windows or () if window["kCGWindowLayer"] == 0), None)

    def _attribute(self, element: Any, name: str) -> Any:
        if element is None:
            return None
        error, value = self._access.AXUIElementCopyAttributeValue(element, name, None)
        return None if error else value
