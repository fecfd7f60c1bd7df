"""Keep a calibration's recording and model. Nothing that is there already is ever lost."""

import os
import shutil
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from itertools import count
from pathlib import Path

import numpy as np

from muscleinput.config.folders import data_folder
from muscleinput.decoding.model import Model
from muscleinput.errors import MuscleInputError
from muscleinput.model_file.archive import save_model
from muscleinput.recording.labels import labels_path
from muscleinput.recording.types import Recording
from muscleinput.recording.writer import RecordingWriter, write_labels
from muscleinput.sources.base import Source, StreamInfo
from muscleinput.sources.simulator import SimulatedSource


def new_paths() -> tuple[Path, Path]:
    """Unused paths for a recording and its model, named after this moment."""
    stamp = f"{datetime.now():%Y-%m-%d-%H%M%S}"
    return (
        _unused(data_folder() / "recordings", stamp, ".csv.gz"),
        _unused(data_folder() / "models", stamp, ".model"),
    )


def saved_models(also: Iterable[Path] = ()) -> list[Path]:
    """Those in the data folder, and those of `also` that exist. The newest comes first."""
    paths = {path.absolute() for path in (*(data_folder() / "models").glob("*.model"), *also) if path.is_file()}
    return sorted(paths, key=lambda path: path.stat().st_mtime, reverse=True)


def check_writable(path: Path) -> None:
    """Find out before the wearer has done the work."""
    folder = next(parent for parent in path.absolute().parents if os.path.lexists(parent))
    if os.path.isdir(path) or not os.path.isdir(folder) or not os.access(folder, os.W_OK | os.X_OK):  # noqa: PTH112
        raise MuscleInputError(f"Cannot write {path}", "Name a file in a writable folder.")


def keep_recording(recording: Recording, path: Path) -> None:
    with RecordingWriter(path, recording.channels, recording.rate, targets=list(recording.targets)) as writer:
        writer.write(np.column_stack([recording.emg, *recording.targets.values()]))
    if recording.labels or not recording.targets:
        write_labels(labels_path(path), recording.labels)


def keep_model(model: Model, path: Path) -> Path | None:
    """Save it. Returns where the file that was at `path` is now, if there was one."""
    earlier = None
    if path.is_file():
        earlier = _unused(path.parent, f"{path.stem}-earlier", path.suffix)
        try:
            shutil.copy2(path, earlier)
        except OSError as error:
            raise MuscleInputError(
                f"Cannot keep a copy of {path}: {error.strerror or error}", "Save the model under another name."
            ) from error
    save_model(model, path)
    return earlier


def _unused(folder: Path, stem: str, suffix: str) -> Path:
    paths = (folder / f"{stem}{f'-{number}' if number > 1 else ''}{suffix}" for number in count(1))
    return next(path for path in paths if not os.path.lexists(path))


def made_on(model: Model, source: Source | None, stream: StreamInfo | None) -> Model:
    """Note in the model what it was calibrated on. A replay does not tell its band, so any earlier one is kept."""
    simulated = isinstance(source, SimulatedSource)
    band = stream.name if stream and (stream.supervised or simulated) else model.band
    return replace(model, simulated=simulated, band=band)
