"""LibEMG as a process to time against. It needs NumPy 1, so it gets an environment of its own in the user's cache."""

import json
import subprocess
import sys
import tempfile
import venv
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from muscleinput.recording.types import Recording

VERSION = "2.0.3"
GROUPS = ("HTD", "LS4")
_IMPORTED = ("numpy<2", "scipy", "scikit-learn", "matplotlib", "librosa", "PyWavelets", "pygame")


def installed_python() -> Path:
    folder = user_cache_path("muscleinput") / f"libemg-{VERSION}"
    python, ready = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python"), folder / "ready"
    if not ready.exists():
        print(f"Installing LibEMG {VERSION} in {folder}", file=sys.stderr)
        venv.create(folder, clear=True, with_pip=True)
        for packages in (_IMPORTED, ("--no-deps", f"libemg=={VERSION}")):
            subprocess.run([python, "-m", "pip", "install", "--quiet", "--no-compile", *packages], check=True)
        ready.touch()
    return python


@contextmanager
def libemg(calibration: Recording, test: Recording, hop: int) -> Iterator[Callable[[str], list[float]]]:
    """Fits it, and yields a function that times some of the test's windows with one of GROUPS."""
    names = sorted({label.name for label in calibration.labels})
    classes = np.zeros(len(calibration.emg), int)
    for label in calibration.labels:
        first, end = (round(time * calibration.rate) for time in (label.onset, label.onset + label.duration))
        classes[first:end] = 1 + names.index(label.name)
    with tempfile.TemporaryDirectory() as folder:
        data = Path(folder, "data.npz")
        np.savez(data, calibration=calibration.emg, classes=classes, test=test.emg, rate=test.rate, hop=hop)
        command = [installed_python(), Path(__file__).with_name("libemg_peer.py"), data]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as peer:

            def time_windows(group: str) -> list[float]:
                assert peer.stdin and peer.stdout
                print(group, file=peer.stdin, flush=True)
                if not (answer := peer.stdout.readline()):
                    raise SystemExit("LibEMG failed; its own message is above")
                return list(json.loads(answer))

            yield time_windows
