"""Keeps the icon, its menu and its notifications in step with the service. Import it only after `load_backend`."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue

import pystray

from muscleinput.app.remote import Remote
from muscleinput.app.service import Service
from muscleinput.app.tray.alerts import Alerts
from muscleinput.app.tray.icons import ICONS
from muscleinput.app.tray.menu import LONGEST, Item, menu, tooltip
from muscleinput.app.tray.pictures import picture
from muscleinput.app.wording import one_line
from muscleinput.desktop import autostart
from muscleinput.errors import MuscleInputError

log = logging.getLogger(__name__)

SETTLE = 0.05  # seconds after a change, in which the keys that came with it go first
LOOK_EVERY = 5.0  # seconds, for what no hook tells: the battery, notices, start at login


class TrayView:
    def __init__(self, backend: str, service: Service, remote: Remote) -> None:
        self._service, self._remote = service, remote
        self._changes: SimpleQueue[object] = SimpleQueue()
        self._alerts = Alerts()
        status = service.status()
        self._state, self._items = status["state"], menu(status, _starts_at_login())
        self.icon = ICONS[backend]("muscleinput", picture(self._state), "muscleinput", pystray.Menu(self._entries))
        service.engine.hooks.changed.append(self._changes.put)  # all that the engine thread does for the tray

    def run(self) -> None:
        """On the main thread, until `icon.stop`."""
        self.icon.run(self._begin)

    def _begin(self, _: object) -> None:
        self.icon.later(partial(setattr, self.icon, "visible", True))
        threading.Thread(target=self._follow, name="muscleinput-tray", daemon=True).start()

    def _follow(self) -> None:
        shown = None
        while (status := self._service.status())["state"] != "stopped":
            view = status["state"], tooltip(status), menu(status, _starts_at_login())
            if view != shown:
                shown = view
                self.icon.later(partial(self._show, *view))
            for title, text in self._alerts.news(status, time.monotonic()):
                self._alert(title, text)
            with suppress(Empty):
                self._changes.get(timeout=LOOK_EVERY)
                time.sleep(SETTLE)
                while True:
                    self._changes.get_nowait()

    def _show(self, state: str, title: str, items: tuple[Item, ...]) -> None:
        if state != self._state:
            self._state, self.icon.icon = state, picture(state)
        self.icon.title = title
        if items != self._items:
            self._items = items
            self.icon.update_menu()

    def _entries(self) -> Iterator[pystray.MenuItem]:
        return map(self._entry, self._items)

    def _entry(self, item: Item) -> pystray.MenuItem:
        if not item.text:
            return pystray.Menu.SEPARATOR

        def clicked() -> None:  # on a thread, since the menu must not freeze while the app is busy
            threading.Thread(target=self._perform, args=(item,), name="muscleinput-menu", daemon=True).start()

        return pystray.MenuItem(
            self.icon.label(one_line(item.text, LONGEST)),
            pystray.Menu(*map(self._entry, item.items)) if item.items else clicked,
            checked=None if item.checked is None else lambda _: item.checked,
            radio=item.radio,
            default=item.default,
            enabled=bool(item.route or item.items) or item.page is not None,
        )

    def _perform(self, item: Item) -> None:
        try:
            if item.route == "quit":
                self._service.quit()  # directly, so that it works whatever has become of the panel
            elif item.route:
                self._remote.post(f"/api/{item.route}", **item.body or {})
            else:
                self._remote.open_panel(item.page or "")
        except MuscleInputError as error:
            log.warning("%s", error)
            self._alert("That did not work", str(error))
        self._changes.put(None)

    def _alert(self, title: str, text: str) -> None:
        try:
            self.icon.alert(title, one_line(text, 400))
        except Exception:  # whatever the system's notifier does, the icon must go on telling the truth
            log.exception("A notification could not be shown")


def _starts_at_login() -> bool:
    with suppress(MuscleInputError):
        return autostart.is_enabled()
    return False
