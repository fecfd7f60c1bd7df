"""Decode finger taps from EMG. The names in `__all__` are the whole public API; see docs/python.md."""

from importlib import import_module

__version__ = "0.1.0"

# Imported on first use, so that the command line starts without numpy.
_HOMES = {
    "MuscleInputError": "errors",
    "Recording": "recording.types",
    "Label": "recording.types",
    "read_recording": "recording.reader",
    "train": "training.fit",
    "load_model": "model_file.archive",
    "save_model": "model_file.archive",
    "Decoder": "decoding.decoder",
    "Event": "decoding.events",
    "Frame": "decoding.events",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
