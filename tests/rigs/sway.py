"""A real sway with no screen, and real Wayland windows in it."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.rigs import child_process, need_program, wait_until
from tests.rigs.x11 import QUIET

NOBODY = 65534


class Sway:
    def __init__(self, folder, as_user):
        self._folder = folder
        self._as_user = as_user
        self._environment = {"PATH": os.environ["PATH"], "HOME": str(folder), "XDG_RUNTIME_DIR": str(folder)}

    @contextmanager
    def running(self):
        """Each run has a socket of another name, as after a real restart."""
        headless = {"WLR_BACKENDS": "headless", "WLR_RENDERER": "pixman", "WLR_LIBINPUT_NO_DEVICES": "1"}
        command = [*self._as_user, need_program("sway"), "-c", self._folder / "config"]
        with child_process(command, env=self._environment | headless, **QUIET) as process:
            self.socket = wait_until(lambda: next(self._folder.glob(f"sway-ipc.*.{process.pid}.sock"), None))
            wait_until(lambda: self.command("nop"))
            yield

    def command(self, text):
        return subprocess.run([need_program("swaymsg"), "-s", self.socket, text], **QUIET).returncode == 0

    def window(self):
        """Its app id and title are both "wev"."""
        environment = self._environment | {"WAYLAND_DISPLAY": next(self._folder.glob("wayland-?")).name}
        return child_process([*self._as_user, need_program("wev")], env=environment, **QUIET)


@contextmanager
def sway_session():
    """sway refuses root, and another user cannot reach pytest's folders."""
    with tempfile.TemporaryDirectory() as name:
        folder, as_user = Path(name), []
        (folder / "config").write_text("xwayland disable\nswaybg_command -\noutput * resolution 400x300\n")
        (folder / "config").chmod(0o644)
        if os.getuid() == 0:
            shutil.chown(folder, NOBODY, NOBODY)
            as_user = [need_program("setpriv"), f"--reuid={NOBODY}", f"--regid={NOBODY}", "--clear-groups"]
        yield Sway(folder, as_user)
