"""pystray's icon, mended for each back end. Import it only after `load_backend`.

pystray has no public way to keep our signal handlers or to leave an open menu alone, so its version is pinned.
"""

import select
import threading
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any

import pystray

from muscleinput.app.tray import host


class Icon(pystray.Icon):
    def later(self, change: Callable[[], None]) -> None:
        """Make a change to the icon, on whichever thread this system allows that."""
        change()

    def label(self, text: str) -> str:
        """A menu's text that shows as it is."""
        return text

    def alert(self, title: str, text: str) -> None:
        host.notify(title, text)

    def _start_setup(self, setup: Callable[["Icon"], None]) -> None:
        self._setup_thread = threading.Thread(target=setup, args=(self,), daemon=True)

    def _mark_ready(self) -> None:
        """pystray's own thread would wait for this, and keep the process alive if the loop failed before it."""
        self.update_menu()
        self._setup_thread.start()
        self._running = True


class _GObjectIcon(Icon):
    def later(self, change: Callable[[], None]) -> None:
        from gi.repository import GLib

        GLib.idle_add(change)

    def _run(self) -> None:
        """pystray's would let Ctrl+C kill us and fail without a session bus, and GLib's takes over the signals."""
        from gi.repository import GLib

        self._mark_ready()
        try:
            while self._running:
                GLib.MainContext.default().iteration(True)
        finally:
            self._remove_fs_icon()


class _GtkIcon(_GObjectIcon):
    def _update_title(self) -> None:
        self._status_icon.set_title(self.title)  # for screen readers
        self._status_icon.set_tooltip_text(self.title)

    def _update_menu(self) -> None:
        """It is made as it opens, and so is never replaced under the pointer."""

    def _on_status_icon_popup_menu(self, *details: Any) -> None:
        if old := getattr(self, "_menu_handle", None):
            old.destroy()
        self._menu_handle = self._create_menu(self.menu)
        super()._on_status_icon_popup_menu(*details)


class _XorgIcon(Icon):
    """All of it runs on the main thread: used from two, its X connection can miss the call to stop."""

    def __init__(self, *arguments: Any) -> None:
        from Xlib import X

        super().__init__(*arguments)
        # pystray handles a click, but never asks for any.
        self._window.change_attributes(event_mask=X.ExposureMask | X.StructureNotifyMask | X.ButtonPressMask)
        self._changes: deque[Callable[[], None]] = deque()

    def later(self, change: Callable[[], None]) -> None:
        self._changes.append(change)

    def _update_title(self) -> None:
        self._window.set_wm_name(self.title.encode("ascii", "replace").decode())

    def _dock_window(self) -> None:
        if not self._systray_manager:  # pystray asks at each new picture, and a tray may then drop the icon
            super()._dock_window()

    def _events(self) -> Iterator[Any]:
        while self._running:
            if self._changes:
                self._changes.popleft()()
            elif self._display.pending_events():
                yield self._display.next_event()
            else:
                self._display.flush()
                select.select([self._display], [], [], 0.25)


class _WindowsIcon(Icon):
    _menu_handle = None  # pystray's clean-up reads it, even if the menu never opened

    def label(self, text: str) -> str:
        return text.replace("&", "&&")

    def alert(self, title: str, text: str) -> None:
        self.notify(_fit_utf16(text, 255), _fit_utf16(title, 63))

    def update_menu(self) -> None:
        """It is made as it opens: replacing it would destroy an open one."""

    def _on_notify(self, wparam: int, lparam: int) -> None:
        if lparam == 0x0205:  # WM_RBUTTONUP
            self._update_menu()
        super()._on_notify(wparam, lparam)

    def _message(self, code: int, flags: int, **fields: Any) -> None:
        if "szTip" in fields:
            fields["szTip"] = _fit_utf16(fields["szTip"], 127)
        super()._message(code, flags, **fields)


class _MacIcon(Icon):
    def later(self, change: Callable[[], None]) -> None:
        from PyObjCTools import AppHelper

        AppHelper.callAfter(change)

    def alert(self, title: str, text: str) -> None:
        self.notify(text, title)

    def _run(self) -> None:
        from AppKit import NSApplicationActivationPolicyAccessory

        self._app.setActivationPolicy_(NSApplicationActivationPolicyAccessory)  # no icon in the Dock
        self._mark_ready()
        try:
            self._app.run()  # pystray would first make Ctrl+C end the process, with no clean-up
        finally:
            self._status_bar.removeStatusItem_(self._status_item)


def _fit_utf16(text: str, units: int) -> str:
    return text.encode("utf-16-le")[: 2 * units].decode("utf-16-le", "ignore")


ICONS: dict[str, type[Icon]] = {
    "appindicator": _GObjectIcon,
    "gtk": _GtkIcon,
    "xorg": _XorgIcon,
    "win32": _WindowsIcon,
    "darwin": _MacIcon,
}
