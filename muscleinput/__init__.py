"""Decode finger taps from EMG. These names are the core of the public API; docs/python.md has all of it."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"
__all__ = [
    "Decoder",
    "Event",
    "Frame",
    "Label",
    "Model",
    "MuscleInputError",
    "Recording",
    "load_model",
    "read_recording",
    "save_model",
    "train",
]

if TYPE_CHECKING:
    from muscleinput.decoding.decoder import Decoder
    from muscleinput.decoding.events import Event, Frame
    from muscleinput.decoding.model import Model
    from muscleinput.errors import MuscleInputError
    from muscleinput.model_file.archive import load_model, save_model
    from muscleinput.recording.reader import read_recording
    from muscleinput.recording.types import Label, Recording
    from muscleinput.training.fit import train
else:
    # Each is imported on first use, so that the command line starts without numpy.
    _HOMES = {
        "Decoder": "decoding.decoder",
        "Event": "decoding.events",
        "Frame": "decoding.events",
        "Label": "recording.types",
        "Model": "decoding.model",
        "MuscleInputError": "errors",
        "Recording": "recording.types",
        "load_model": "model_file.archive",
        "read_recording": "recording.reader",
        "save_model": "model_file.archive",
        "train": "training.fit",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
