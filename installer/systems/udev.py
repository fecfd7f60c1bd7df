"""The rules that let whoever sits at the computer use /dev/uinput and the Myo dongle. Only these need root."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from installer.bootstrap import say

# uaccess takes effect only in a file that sorts before 73-seat-late.rules.
RULES_FILE = Path("/etc/udev/rules.d/70-muscleinput-devices.rules")
RULES = (
    'KERNEL=="uinput", SUBSYSTEM=="misc", TAG+="uaccess", OPTIONS+="static_node=uinput"',
    # ModemManager would otherwise hold the dongle for a while, to ask if it is a modem.
    'SUBSYSTEM=="tty", ATTRS{idVendor}=="2458", ATTRS{idProduct}=="0001", TAG+="uaccess", ENV{ID_MM_DEVICE_IGNORE}="1"',
)
_RELOAD = "udevadm control --reload; udevadm trigger --subsystem-match=misc --subsystem-match=tty"


def _in_place() -> bool:
    try:
        return tuple(RULES_FILE.read_text(errors="replace").splitlines()) == RULES
    except OSError:
        return False


def add_rules(ask_root: bool) -> bool:
    """Whether this call put them in place."""
    if _in_place():
        return False
    say(
        "The Myo dongle, and keys on some Wayland desktops, need two device rules, which take an administrator. "
        "They let any program of yours send keys. Everything else works without them."
    )
    folder, file = shlex.quote(str(RULES_FILE.parent)), shlex.quote(str(RULES_FILE))
    script = f'umask 022; mkdir -p {folder} && printf "%s\\n" "$@" > {file} && modprobe uinput; {_RELOAD}'
    command = ["/bin/sh", "-c", script, "sh", *RULES]
    if ask_root:
        _run_as_root(command)
    if not _in_place():
        say(f"To add them later, run:\n  sudo {shlex.join(command)}")
    return _in_place()


def remove_rules(ask_root: bool) -> None:
    command = ["/bin/rm", str(RULES_FILE)]
    if ask_root and _in_place():
        say("Removing the device rules takes an administrator.")
        _run_as_root(command)
    if _in_place():
        say(f"The device rules are still there. If nobody else here uses them, run:\n  sudo {shlex.join(command)}")


def _run_as_root(command: list[str]) -> None:
    at_terminal = sys.stdin is not None and sys.stdin.isatty()
    if os.geteuid() != 0:
        asker = (at_terminal and shutil.which("sudo")) or shutil.which("pkexec")
        if not asker:
            return
        say("Give your password, or cancel (Ctrl+C) to go without.")
        command = [asker, *command]
    try:
        subprocess.run(command, check=False)
    except (OSError, KeyboardInterrupt):
        say("Going on without.")
