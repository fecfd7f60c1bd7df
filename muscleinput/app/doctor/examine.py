"""Run each check in a process of its own, where a driver may hang or crash without taking the others along."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from muscleinput.app.doctor.checks import CHECKS

TIMEOUT = 20.0  # seconds
_REINSTALL = "Install muscleinput again. If that does not help, report this message as a bug."


@dataclass(frozen=True)
class Finding:
    check: str
    ok: bool
    detail: str  # what works, or the cause of the failure
    remedy: str = ""


def examine() -> list[Finding]:
    # A bundle has no Python to call: its program takes a flag instead (installer/bundle/entry.py).
    words = ["--doctor-check"] if getattr(sys, "frozen", False) else ["-P", "-m", "muscleinput.app.doctor"]

    def run(name: str) -> Finding:
        return run_apart(name, [sys.executable, *words, name])

    with ThreadPoolExecutor(len(CHECKS)) as pool:
        return list(pool.map(run, CHECKS))


def run_apart(name: str, command: list[str], timeout: float = TIMEOUT) -> Finding:
    """`command` prints a Finding as one line of JSON, among whatever its libraries print."""
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", timeout=timeout
        )
    except subprocess.TimeoutExpired:
        remedy = "Its service or driver is busy or stuck. Close programs that use it, or restart the computer."
        return Finding(name, False, f"There was no answer in {timeout:g} seconds", remedy)
    except OSError as error:
        return Finding(name, False, f"The check could not be started: {error}", _REINSTALL)
    for line in done.stdout.splitlines():
        if line.startswith('{"check":'):
            return Finding(**json.loads(line))
    last_words = done.stderr.strip().rpartition("\n")[2] or f"exit status {done.returncode}"
    return Finding(name, False, f"The check crashed: {last_words}", _REINSTALL)
