"""The focused window under Hyprland, from its event socket."""

import json
import os
from pathlib import Path

from muscleinput.desktop.focus import App, FocusWatcher, identify
from muscleinput.desktop.wayland.sockets import connect, connect_or_successor, receive
from muscleinput.errors import MuscleInputError

_EVENTS, _REQUESTS = ".socket2.sock", ".socket.sock"


class HyprlandFocus(FocusWatcher):
    failure = "Hyprland cannot be reached"

    def _watch(self) -> None:
        runtime, instance = os.environ.get("XDG_RUNTIME_DIR"), os.environ.get("HYPRLAND_INSTANCE_SIGNATURE")
        if not (runtime and instance):
            raise MuscleInputError("Hyprland's variables are not set", "Start muscleinput from within Hyprland.")
        folder = Path(runtime, "hypr")
        events, path = connect_or_successor(folder / instance / _EVENTS, folder.glob(f"*/{_EVENTS}"))
        with events:
            self._report(_ask(path.with_name(_REQUESTS)))
            unfinished = b""
            while True:
                self._wait(events)
                *lines, unfinished = (unfinished + receive(events)).split(b"\n")
                for line in lines:
                    event, _, data = line.decode(errors="replace").partition(">>")
                    if event == "activewindow":  # also sent when the focused window's title changes
                        kind, _, title = data.partition(",")
                        self._report(identify(kind, title=title))


def _ask(path: Path) -> App:
    with connect(path) as connection:  # Hyprland freezes while a connection here is idle
        connection.sendall(b"j/activewindow")
        reply = b"".join(iter(lambda: connection.recv(65536), b""))
    window = json.loads(reply.decode(errors="replace"), strict=False)
    return identify(window.get("class"), title=window.get("title"))
